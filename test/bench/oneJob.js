// Runs one job of `speed.js` in a process of its own, so that no figure depends on the jobs before it.
import { compare } from './compare.js';

const [file, index] = process.argv.slice(2);
const job = (await import(file)).default[index];
console.log(JSON.stringify([await compare(job.setUp(65_536)), await compare(job.setUp(1024))]));
