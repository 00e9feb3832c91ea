import { fileURLToPath } from 'node:url';
import { bundleForBrowsers } from '../harness/bundle.mjs';

export const title = 'Size';

const LIMIT = 30_000;

export const checks = [
  {
    name: 'the core entry, bundled for browsers by esbuild',
    async run() {
      const root = fileURLToPath(new URL('../..', import.meta.url));
      const { gzipped } = await bundleForBrowsers("export * from 'millrace';", root);
      const text = `${(gzipped / 1000).toFixed(1)} kB, minified and gzipped (target ${LIMIT / 1000} kB or less)`;
      return { text, met: gzipped <= LIMIT };
    },
  },
];
