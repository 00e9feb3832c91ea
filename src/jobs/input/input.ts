import { isDeepStrictEqual } from 'node:util';
import type { Source } from '../../kit/source.js';
import { describe } from '../../protocol/errors.js';
import { Seekable, type Seeker } from '../../sources/seekable.js';
import { sha256, type InputIdentity } from '../checkpoint/format.js';
import { toStored } from '../checkpoint/values.js';
import { rereading } from './rereading.js';

/** Each commit writes the fingerprint, so a longer one is stored as a hash. An error then cannot say what differs. */
const LONGEST_FINGERPRINT = 64 * 1024;

interface JobInput<T> {
  readonly seeker: Seeker<T, unknown>;
  readonly identity: InputIdentity;
}

/** Finds out how to seek in a source, and throws if it is not the one that `known` describes. */
export async function inputOf<T>(source: Source<T>, checkpoint: string, known?: InputIdentity): Promise<JobInput<T>> {
  const changed = (how: string): Error =>
    new Error(
      `resumable: the input has changed since the checkpoint ${checkpoint} was written: ${how}. ` +
        'Bring back the old input, or delete the checkpoint to start over.',
    );
  const seeks = source instanceof Seekable && ((await source.seeker.canSeek?.()) ?? true);
  const seeker = seeks ? (source as Seekable<T>).seeker : (rereading(source, changed) as Seeker<T, unknown>);
  const text = JSON.stringify(toStored('fingerprint', (await seeker.fingerprint?.()) ?? null));
  const fingerprint: unknown = text.length > LONGEST_FINGERPRINT ? { sha256: sha256(text) } : JSON.parse(text);
  const identity = { source: seeks ? source.name : null, fingerprint };
  if (known !== undefined && !isDeepStrictEqual(known, identity)) throw changed(difference(known, identity, 'input'));
  return { seeker, identity };
}

/** Describes the first difference between two JSON values. An object with a `path` is called by that path. */
function difference(old: unknown, now: unknown, label: string): string {
  if (Object(old) !== old || Object(now) !== now) return `${label} was ${describe(old)}, and is ${describe(now)}`;
  const [a, b] = [old, now] as Record<string, unknown>[];
  const key = Object.keys({ ...a, ...b }).find((key) => !isDeepStrictEqual(a[key], b[key]));
  if (key === undefined) return `${label} is another`;
  const owner = typeof a.path === 'string' && key !== 'path' ? `for ${a.path}, ` : `${label}.`;
  return difference(a[key], b[key], owner + key);
}
