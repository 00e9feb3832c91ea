// Runs a pipeline in virtual time, and draws what each of its streams did.
import { setImmediate as settled } from 'node:timers/promises';
import { Flowable, Hooks } from 'millrace';
import { TestScheduler } from 'millrace/testing';

/** Milliseconds for each character of a script. */
export const FRAME = 10;
const FRAMES = 24;
const COLUMNS = 3;
const ENDINGS = ['|', '#', '!'];

/** A row of the diagram, which starts when it is made. */
class Row {
  marks = [];

  constructor(label, scheduler) {
    Object.assign(this, { label, scheduler, start: scheduler.now() });
  }

  get hasEnded() {
    return ENDINGS.includes(this.marks.at(-1)?.text);
  }

  mark(text) {
    if (!this.hasEnded) this.marks.push({ text, time: this.scheduler.now() });
  }

  draw(width) {
    const column = (time) => Math.round((time / FRAME) * COLUMNS);
    let line = ' '.repeat(column(this.start));
    this.marks.forEach(({ text, time }, index) => {
      const isWithLast = time === this.marks[index - 1]?.time;
      if (index > 0 && !isWithLast && line.length >= column(time)) {
        throw new Error(`The row "${this.label}" has no room for ${text} after "${line}". Spread the script out.`);
      }
      line = line.padEnd(column(time), '-') + (isWithLast && !ENDINGS.includes(text) ? ',' : '') + text;
    });
    return this.hasEnded ? line : line.padEnd(width, '-');
  }
}

function show(item) {
  if (Array.isArray(item)) return `[${item.map(show)}]`;
  return typeof item === 'object' ? Object.values(item).join(':') : String(item);
}

/**
 * The lines of a diagram. Every field but `run` and `requests` is the script of an input: one character for each frame
 * from its subscription, which is an item, `-` for none, `|` or `#`. `run` gets the inputs by name, with `inner` as a
 * function of an item. `requests` is a script of the amounts that the subscriber asks for.
 */
export async function drawMarbles({ run, requests, ...scripts }) {
  const scheduler = new TestScheduler();
  const [inputs, outputs] = [[], []];
  const addRow = (rows, label) => rows[rows.push(new Row(label, scheduler)) - 1];
  const play = (script, fn) =>
    [...script].flatMap((sign, frame) => (sign === '-' ? [] : scheduler.schedule(() => fn(sign), frame * FRAME)));

  const input = (label, script, prefix = '') =>
    Flowable.create((emitter) => {
      const row = addRow(inputs, label);
      play(script, (sign) => {
        row.mark(ENDINGS.includes(sign) ? sign : prefix + sign);
        if (sign === '|') emitter.onComplete();
        else if (sign === '#') emitter.tryOnError(new Error('scripted'));
        else emitter.onNext(prefix + sign);
      });
      return () => row.mark('!');
    });

  function record(label, stream, demand) {
    const row = addRow(outputs, label);
    stream.subscribe({
      onSubscribe(subscription) {
        if (demand === undefined) return subscription.request(Infinity);
        const asked = addRow(inputs, 'requests');
        play(demand, (amount) => {
          asked.mark(amount);
          subscription.request(Number(amount));
        });
      },
      onNext(item) {
        if (!(item instanceof Flowable)) return row.mark(show(item));
        const name = `w${outputs.length}`;
        row.mark(name);
        record(name, item);
      },
      onError: () => row.mark('#'),
      onComplete: () => row.mark('|'),
    });
  }

  const streams = Object.entries(scripts).map(([name, script]) => [
    name,
    name === 'inner' ? (item) => input(`inner(${item})`, script, item) : input(name, script),
  ]);
  Hooks.setDefaultScheduler(scheduler);
  try {
    record('result', run({ Flowable, ...Object.fromEntries(streams) }), requests);
    for (let frame = 0; frame <= FRAMES; frame++) {
      scheduler.advanceTimeTo(frame * FRAME);
      await settled();
    }
  } finally {
    Hooks.setDefaultScheduler(undefined);
  }

  const rows = [...inputs, ...outputs];
  const width = Math.max(...rows.map((row) => row.draw(0).length));
  const margin = Math.max(...rows.map(({ label }) => label.length)) + 2;
  const caption = String(run).replace(/^.*?=>\s*/s, '');
  return [caption, ...rows.map((row) => row.label.padEnd(margin) + row.draw(width))];
}
