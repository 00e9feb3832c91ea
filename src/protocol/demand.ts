/** Adds demand, saturating at `Infinity` where whole numbers stop being exact (3.17). */
export function addDemand(current: number, more: number): number {
  const total = current + more;
  return total >= Number.MAX_SAFE_INTEGER ? Infinity : total;
}

export function isLegalRequest(n: number): boolean {
  return n === Infinity || (Number.isInteger(n) && n > 0);
}
