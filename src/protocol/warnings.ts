import { settings, type WarningActions } from './hooks.js';

/** Prints a warning, unless the user has silenced its code. If they have made it an error, throws one with that `code`. */
export function warn(code: keyof WarningActions, message: string): void {
  const action = settings.warnings[code] ?? 'print';
  if (action === 'error') throw Object.assign(new Error(message), { code });
  if (action === 'print') console.warn(message.replace(/$/m, ` [${code}]`));
}
