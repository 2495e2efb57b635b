// Solves on the page's own thread and in a worker, and posts what it saw.
import { solveOn } from "./threads-worker.js";

const worker = new Worker("./threads-worker.js", { type: "module" });
const inWorker = await new Promise((resolve) => {
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = ({ message }) => resolve({ failure: message });
});
await fetch("/", { method: "POST", body: JSON.stringify({ inWorker, onPage: solveOn(2) }) });
