import { threadId } from "node:worker_threads";
import { solve } from "semidef";

export default (problem) => ({ result: solve(problem), threadId });
