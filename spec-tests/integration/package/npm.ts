import { join } from 'node:path';
import { run, write } from '../../docs/project.js';

export const npm = (args: string[], cwd: string) =>
  run('npm', args, cwd, { timeout: 550_000, env: { npm_config_audit: 'false', npm_config_fund: 'false' } });

/** Makes a project in `folder` that has nothing but the packages given. */
export async function projectWith(folder: string, packages: string[], flags: string[] = []) {
  write(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  await npm(['install', ...flags, ...packages], folder);
  return folder;
}
