// Piscina loads its file with `require`. Node 20 aborts the whole process when a thread is terminated while it
// requires an ES module, as an early cancel would do, so this file is CommonJS and imports the rest.
import type { runBatch } from './thread.js';

const thread = import('./thread.js');
const run: typeof runBatch = async (batch) => (await thread).runBatch(batch);

export = run;
