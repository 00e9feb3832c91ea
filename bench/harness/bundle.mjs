import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** Bundles and minifies a program whose imports resolve from `folder`. Rejects if it imports anything of Node's. */
export async function bundleForBrowsers(program, folder) {
  const { outputFiles, metafile } = await build({
    stdin: { contents: program, resolveDir: folder },
    absWorkingDir: folder,
    bundle: true,
    minify: true,
    platform: 'browser',
    format: 'esm',
    target: 'es2022',
    metafile: true,
    write: false,
    logLevel: 'silent',
  });
  const code = outputFiles[0].text;
  return { code, gzipped: gzipSync(code, { level: 9 }).length, inputs: Object.keys(metafile.inputs) };
}
