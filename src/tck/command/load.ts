import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

export type Exports = Record<string, unknown>;

/** How Node says that it cannot run TypeScript at all, or not this TypeScript. */
const NEEDS_A_COMPILER =
  /^ERR_(UNKNOWN_FILE_EXTENSION|UNSUPPORTED_TYPESCRIPT_SYNTAX|UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING)$/;

/** Has tsx compile what is imported from here on, if the module's project has it. Tells whether it does. */
async function registerTsx(url: string): Promise<boolean> {
  const require = createRequire(url);
  let required: string[];
  try {
    required = ['tsx/cjs/api', 'tsx/esm/api'].map((api) => require.resolve(api));
  } catch {
    return false;
  }
  // Only `require` resolves from another module's place, but only tsx's ES modules find their own loader.
  for (const path of required) {
    ((await import(pathToFileURL(path.replace(/\.cjs$/, '.mjs')).href)) as { register(): unknown }).register();
  }
  return true;
}

/** Imports the user's module. TypeScript is left to tsx where there is one, since it takes more than Node does. */
export async function load(url: string): Promise<Exports> {
  const leftToNode = /\.[cm]?tsx?$/.test(url) && !(await registerTsx(url));
  try {
    return (await import(url)) as Exports;
  } catch (error) {
    const { code = '', url: missing = '' } = Object(error) as { code?: string; url?: string };
    // Node does not take `./other.js` to mean `./other.ts`, as the compiler does.
    const wantsSibling = code === 'ERR_MODULE_NOT_FOUND' && /\.[cm]?js$/.test(missing);
    if (!leftToNode || !(NEEDS_A_COMPILER.test(code) || wantsSibling)) throw error;
    const reason = `Node ${process.versions.node} cannot load this TypeScript by itself (${(error as Error).message})`;
    throw new Error(`${reason}.\nRun this in its project, and then millrace-tck again: npm install --save-dev tsx`, {
      cause: error,
    });
  }
}
