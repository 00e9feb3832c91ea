import { describe } from '../../protocol/errors.js';

/** Both slashes count on every system, so that data that is safe here is safe elsewhere. */
const ESCAPES_FOLDER = /^[/\\]|^[a-z]:|(^|[/\\])\.\.([/\\]|$)/i;
const NO_FILE = /(^|\/)\.?$|\0|\p{Surrogate}/u;
const EMPTY_SEGMENTS = /(?<=^|\/)\.?\//g;

export const ADVICE = 'Pass each part that comes from data through safeFileName.';

/** Checks a name that came from data, and spells it one way, so that two names never mean one file. */
export function checkedName(name: unknown, index: number): string {
  const fault =
    typeof name !== 'string'
      ? 'is not a string'
      : ESCAPES_FOLDER.test(name)
        ? 'would leave the folder'
        : NO_FILE.test(name) && 'cannot name a file';
  if (fault === false) return (name as string).replace(EMPTY_SEGMENTS, '');
  throw new TypeError(`writePartitioned: the name for item ${index + 1}, ${describe(name)}, ${fault}. ${ADVICE}`);
}
