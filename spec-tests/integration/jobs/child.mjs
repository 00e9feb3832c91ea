// node child.mjs FOLDER OPTIONS: runs the job, and prints its total.
import { runJob } from './job.mjs';

process.send('started');
console.log(await runJob(process.argv[2], JSON.parse(process.argv[3])));
process.disconnect();
