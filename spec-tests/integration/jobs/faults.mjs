// Lets a test step in before each file operation of this process.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const ON_PATHS = 'access copyFile mkdir open opendir readdir readFile realpath rename rm stat truncate writeFile'.split(
  ' ',
);
const ON_HANDLES = 'chmod chown stat sync truncate writeFile'.split(' ');
const BLOCKING = 'appendFileSync mkdirSync rmSync statSync'.split(' ');

/** Calls `before(name, path)`, whose throw is the operation's failure. Gives a function that undoes all this. */
export async function intercept(before) {
  const handle = await fs.promises.open(new URL(import.meta.url));
  await handle.close();
  const pathOf = (file) => (typeof file === 'number' ? fs.readlinkSync(`/dev/fd/${file}`) : String(file));
  const groups = [
    [fs.promises, ON_PATHS, true],
    [Object.getPrototypeOf(handle), ON_HANDLES, true],
    [fs, BLOCKING, false],
  ];
  const undoers = groups.flatMap(([owner, names, isAsync]) =>
    names.map((name) => {
      const original = owner[name];
      owner[name] = function (...args) {
        const call = () => (before(name, pathOf(this?.fd ?? args[0])), original.apply(this, args));
        return isAsync ? (async () => call())() : call();
      };
      return () => (owner[name] = original);
    }),
  );
  syncBuiltinESMExports();
  return () => (undoers.forEach((undo) => undo()), syncBuiltinESMExports());
}
