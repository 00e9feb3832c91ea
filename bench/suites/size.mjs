import { fileURLToPath } from 'node:url';
import { bundleForBrowsers } from '../harness/bundle.mjs';

export const title = 'Size';

const root = fileURLToPath(new URL('../..', import.meta.url));
const LIMIT = 30_000;

export const checks = [
  {
    name: 'the core entry, bundled for browsers by esbuild',
    async run() {
      const { gzipped } = await bundleForBrowsers("export * from 'millrace';", root);
      const text = `${(gzipped / 1000).toFixed(1)} kB, minified and gzipped (target ${LIMIT / 1000} kB or less)`;
      return { text, met: gzipped <= LIMIT };
    },
  },
  {
    name: 'only `Hooks`, or only an error class',
    async run() {
      const sizeOf = async (name) => (await bundleForBrowsers(`export { ${name} } from 'millrace';`, root)).code.length;
      const [hooks, error] = [await sizeOf('Hooks'), await sizeOf('TimeoutError')];
      return { text: `${hooks} and ${error} bytes, minified (target under 2,000)`, met: Math.max(hooks, error) < 2000 };
    },
  },
];
