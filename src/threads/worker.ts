// All that a worker runs. The build turns this file into text, from which the pool starts it.
import {
  ARENA,
  awaitChange,
  type Briefing,
  buffersOf,
  CLOSED,
  callOf,
  claim,
  DIED,
  DONE,
  FAILURE,
  PAGES,
  startOf,
  TASK,
  type ThreadKernels,
  TRAPPED,
} from "./board.js";

function serve({ thread, board, module, memories }: Briefing): void {
  const arenas: { kernels: ThreadKernels; pages: number }[] = [];
  const kernelsOf = (index: number): ThreadKernels => {
    const memory = memories[index];
    if (!arenas[index]) {
      const imports = { env: { memory }, host: { share(): void {} } };
      const kernels = new WebAssembly.Instance(module, imports).exports as unknown as ThreadKernels;
      kernels.enterThread(1, thread, buffersOf(kernels, thread));
      arenas[index] = { kernels, pages: 0 };
    }
    // An instance hears late of another thread's growing the memory, unless it asks.
    if (arenas[index].pages < board[PAGES]) arenas[index].pages = memory.grow(0);
    return arenas[index].kernels;
  };
  Atomics.store(board, startOf(thread), 1);
  for (;;) {
    const calls = Atomics.load(board, callOf(thread));
    if (Atomics.load(board, CLOSED)) return;
    for (let index = claim(board, thread); index >= 0; index = claim(board, thread)) {
      try {
        if (!board[FAILURE]) kernelsOf(board[ARENA]).runTask(board[TASK], index);
      } catch (error) {
        Atomics.store(board, FAILURE, error instanceof WebAssembly.RuntimeError ? TRAPPED : DIED);
      }
      Atomics.add(board, DONE, 1);
      Atomics.notify(board, DONE);
    }
    awaitChange(board, callOf(thread), calls);
  }
}

const node = globalThis.process?.getBuiltinModule?.("node:worker_threads");
if (node) serve(node.workerData);
else addEventListener("message", ({ data }: MessageEvent<Briefing>) => serve(data));
