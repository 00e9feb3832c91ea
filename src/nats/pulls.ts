import type { ConsumerConfig } from '@nats-io/jetstream';
import { nanos, type MsgHdrs } from '@nats-io/nats-core';

const [BAD_REQUEST, EXPIRED] = [400, 408];

/** The requests for `count` messages in at most `bytes`, each within the consumer's limits for one pull. */
export function* pullsFor(config: ConsumerConfig, count: number, expiry: number, bytes = Infinity): Iterable<string> {
  const most = config.max_batch || count;
  const expires = Math.min(nanos(expiry), config.max_expires || Infinity);
  const share = Math.ceil(bytes / Math.ceil(count / most));
  for (let left = count; left > 0; left -= most) {
    const batch = Math.min(left, most);
    // A message that comes alone may be of any size.
    yield JSON.stringify({ batch, expires, max_bytes: batch > 1 && share < Infinity ? share : undefined });
  }
}

interface PullEnd {
  /** `interrupted` stands for an election, a shutdown, a limit and all else that asking again may mend. */
  readonly reason: 'served' | 'expired' | 'overflowed' | 'refused' | 'deleted' | 'interrupted';
  /** How many messages the pull will now never get. */
  readonly unserved: number;
}

/** Reads the status with which a server ends a pull. Most are a 409, and differ only in their words. */
export function endOf(status: MsgHdrs): PullEnd {
  const { code, description } = status;
  const unserved = Number(status.get('Nats-Pending-Messages'));
  if (unserved > 0 && code === EXPIRED) return { reason: 'expired', unserved };
  if (unserved > 0 && /exceeds maxbytes/i.test(description)) return { reason: 'overflowed', unserved };
  if (/batch completed/i.test(description)) return { reason: 'served', unserved };
  if (/deleted/i.test(description)) return { reason: 'deleted', unserved };
  return { reason: code === BAD_REQUEST ? 'refused' : 'interrupted', unserved };
}
