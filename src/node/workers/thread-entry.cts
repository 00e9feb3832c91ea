// Piscina loads its file with `require`. Node 20 aborts the whole process when a thread is terminated while it
// requires an ES module, as an early cancel would do, so this file is CommonJS and imports the rest.
const thread = import('./thread.js');

export = async (task: Parameters<Awaited<typeof thread>['runBatch']>[0]) => (await thread).runBatch(task);
