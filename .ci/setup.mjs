// Makes a fresh clone runnable: installs the locked dependencies if they are missing, then builds.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

const root = new URL('..', import.meta.url);
const installed = existsSync(new URL('node_modules/typescript', root));

// Installing builds too, through `prepare`. Output goes to stderr, to keep a program's stdout clean.
execSync(installed ? 'npm run -s build' : 'npm ci --include=dev', { cwd: root, stdio: ['ignore', 2, 2] });
