import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

// A tag identifies a process. It is stored with locks and temporary files, to tell whether their owner still runs.

/** Only Linux has `/proc`. */
function readOrEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

/** Process ids mean the same only on one machine, between two boots, and in one container. */
function pidNamespace(): string {
  const boot = readOrEmpty(() => readFileSync('/proc/sys/kernel/random/boot_id', 'utf8'));
  const container = readOrEmpty(() => readlinkSync('/proc/self/ns/pid'));
  return createHash('sha256').update([hostname(), boot, container].join()).digest('hex').slice(0, 8);
}

/** Fields 3 and 22 of `/proc/PID/stat`. The start time tells a process from a later one with the same id. */
function statusOf(pid: number): { state: string; start: string | undefined } {
  const text = readOrEmpty(() => readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
  return { state: fields[0], start: fields[19] };
}

let tag: string | undefined;

export const ownTag = (): string => (tag ??= `${pidNamespace()}-${process.pid}-${statusOf(process.pid).start ?? 0}`);

export const pidOf = (tag: string): number => Number(tag.split('-')[1]);

/** Whether the process is still there, or `undefined` if that cannot be seen from here. */
export function isRunning(tag: string): boolean | undefined {
  const [where, , start] = tag.split('-');
  if (!ownTag().startsWith(`${where}-`) || !(pidOf(tag) > 0)) return undefined;
  try {
    // Signal 0 is not sent: it only asks.
    process.kill(pidOf(tag), 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return false;
  }
  const status = statusOf(pidOf(tag));
  // A zombie has died, and only waits for its parent to take notice.
  return status.start === undefined ? undefined : status.start === start && status.state !== 'Z';
}
