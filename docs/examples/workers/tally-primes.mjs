function isPrime(n) {
  for (let divisor = 2; divisor * divisor <= n; divisor++) if (n % divisor === 0) return false;
  return n > 1;
}

/** Runs in a worker: folds a whole stretch of numbers into a count of its primes by their last digit. */
export default function tallyPrimes({ from, length }) {
  const tally = Array(10).fill(0);
  for (let n = from; n < from + length; n++) if (isPrime(n)) tally[n % 10]++;
  return tally;
}
