import { INT_MAX } from '../harness/schedule.js';
import type { Check } from '../harness/suite.js';
import { items } from '../harness/values.js';
import { Skip } from '../harness/verdicts.js';

/** How many items each test of the JVM kit asks for, by a part of its name. Ours make do with fewer. */
const LENGTHS = Object.entries({
  spec101_: 5,
  spec102_: 3,
  spec103_: 10,
  spec105_mustSignal: 3,
  OnceOnCompleteHasBeenSignalled: 1,
  spec111_may: 1,
  spec111_registered: 1,
  RequestingOneByOne: 5,
  RequestingManyUpfront: 3,
  spec302_: 6,
  CancelledRequestMustBeNops: 3,
  spec307_: 1,
  IllegalArgumentException: 10,
  spec312_cancel: 20,
  spec313_: 3,
  UpToLongMaxValue: 3,
  AboveLongMaxValue: INT_MAX,
});

/** Under the JVM profile, skips a test for a Publisher that is too short for the JVM kit's version of it. */
export function withJvmLength(check: Check, maxElements: number): Check {
  const [, length = 0] = LENGTHS.find(([part]) => check.name.includes(part)) ?? [];
  return {
    ...check,
    async body(context) {
      if (context.settings.profile !== 'jvm' || maxElements >= length) return check.body(context);
      throw new Skip(`The JVM kit needs ${items(length)}, and maxElements is ${maxElements}.`);
    },
  };
}
