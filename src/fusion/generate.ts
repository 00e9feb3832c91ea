import { settings } from '../protocol/hooks.js';

let forbidden = false;
let serial = 0;

export const mayGenerate = (): boolean => settings.codeGeneration && !forbidden;

/**
 * Evaluates an expression that is made of the library's own templates, with `values` in scope: whatever a user gave
 * goes there, never into the text. Gives `undefined` where code generation is switched off or forbidden.
 */
export function generate<T>(expression: string, values: Record<string, unknown>): T | undefined {
  if (!mayGenerate()) return undefined;
  // The serial number keeps the engine from sharing one compilation, and its type feedback, among equal texts.
  const body = `'use strict'; return ${expression} // ${++serial}`;
  try {
    return new Function(...Object.keys(values), body)(...Object.values(values)) as T;
  } catch (error) {
    // A SyntaxError is a fault in a template; a refusal is an EvalError, or a TypeError under Trusted Types.
    if (error instanceof SyntaxError) throw error;
    forbidden = true;
    return undefined;
  }
}
