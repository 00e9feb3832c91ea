/** Pure computation, whose cost grows with `rounds`. */
export default function churn(rounds) {
  let state = rounds;
  for (let round = 0; round < rounds; round++) state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + round) | 0;
  return state & 0xff;
}
