// Workers, and the memories that they share with the thread that solves.
//
// A worker that waits never collects its garbage, so a memory that it has seen lives as long as it does. The pool therefore
// has a few memories for good, and lends each to one workspace at a time. The solving thread takes tasks too, and never waits
// for a worker to start.
import { workerSource } from "../../build/threads.js";
import { SemidefError } from "../error.js";
import type { Loan } from "../wasm/team.js";
import {
  ARENA,
  awaitChange,
  buffersOf,
  CLOSED,
  callOf,
  claim,
  DIED,
  DONE,
  FAILURE,
  PAGES,
  post,
  startOf,
  TASK,
  THREADS,
  type ThreadKernels,
  TRAPPED,
} from "./board.js";
import { type Helper, type Spawn, spawn } from "./host.js";
import { threadsModule } from "./module.js";

/** For a method, its verdict, and one more solve. */
const ARENAS = 3;
/**
 * An engine reserves some 10 GB of addresses for each memory. Under a limit on those, the pool is opened only if it leaves
 * room for the private memories of a method, its verdict, and a factorisation within that.
 */
const PRIVATE_MEMORIES = 3;
const PAGE = 65_536;
/** As in asconfig.json. */
const MEMORY: WebAssembly.MemoryDescriptor = { initial: 16, maximum: 65_536, shared: true };
/** No task takes nearly this long, so a worker that has held one for that many seconds is dead. */
const PATIENCE_SECONDS = 60;
/** The wait is counted in naps, of which a machine that was suspended has taken only one. */
const NAP_MILLISECONDS = 100;

interface Arena {
  memory: WebAssembly.Memory;
  instance?: WebAssembly.Instance;
  extent: Loan["extent"];
  /** Weak, so that a solve that was dropped halfway frees it. */
  loan?: WeakRef<Loan> | undefined;
  threads: number;
}

export class Pool {
  /** False once a worker has ended, or the pool has been closed. */
  isWhole = true;
  /** Spent in shared loops. */
  sharedSeconds = 0;
  private readonly board: Int32Array;
  private readonly arenas: Arena[];
  private readonly helpers: Helper[] = [];

  /** `size` counts the thread that solves. */
  constructor(
    readonly size: number,
    start: Spawn = spawn,
    private readonly patience: number = PATIENCE_SECONDS,
  ) {
    this.board = new Int32Array(new SharedArrayBuffer(4 * callOf(size)));
    const memories = Array.from(
      { length: ARENAS + PRIVATE_MEMORIES },
      (_, k) => new WebAssembly.Memory(k < ARENAS ? MEMORY : { initial: 1 }),
    ).slice(0, ARENAS);
    this.arenas = memories.map((memory) => ({ memory, extent: { untouched: 0 }, threads: 1 }));
    const briefing = { board: this.board, module: threadsModule(), memories };
    const onEnd = (): void => {
      this.isWhole = false;
    };
    try {
      for (let thread = 1; thread < size; thread++)
        this.helpers.push(start(workerSource, { ...briefing, thread }, onEnd));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get bytes(): number {
    return this.arenas.reduce((total, { memory }) => total + memory.buffer.byteLength, 0);
  }

  get isIdle(): boolean {
    return this.arenas.every(({ loan }) => !loan?.deref());
  }

  /** How many of the first `threads` are running. */
  started(threads: number): number {
    let count = 1;
    for (let thread = 1; thread < Math.min(threads, this.size); thread++)
      count += Atomics.load(this.board, startOf(thread));
    return count;
  }

  /** Undefined where every memory is in use. */
  lend(threads: number): Loan | undefined {
    const arena = this.arenas.find(({ loan }) => !loan?.deref());
    if (!arena) return undefined;
    const { memory } = arena;
    const share = (task: number, count: number): void => this.share(arena, task, count);
    arena.instance ??= new WebAssembly.Instance(threadsModule(), { env: { memory }, host: { share } });
    arena.threads = Math.min(threads, this.size);
    const kernels = arena.instance.exports as unknown as ThreadKernels;
    const base = buffersOf(kernels, this.size);
    if (base > memory.buffer.byteLength) memory.grow(Math.ceil((base - memory.buffer.byteLength) / PAGE));
    kernels.enterThread(arena.threads, 0, buffersOf(kernels, 0));
    const loan: Loan = {
      instance: arena.instance,
      base,
      extent: arena.extent,
      giveBack(): void {
        if (arena.loan?.deref() === loan) arena.loan = undefined;
      },
    };
    arena.loan = new WeakRef(loan);
    return loan;
  }

  /** What is still lent goes on with one thread. */
  close(): void {
    this.isWhole = false;
    Atomics.store(this.board, CLOSED, 1);
    this.call(this.size);
    for (const helper of this.helpers.splice(0)) helper.stop();
  }

  private call(threads: number): void {
    for (let thread = 1; thread < threads; thread++) {
      Atomics.add(this.board, callOf(thread), 1);
      Atomics.notify(this.board, callOf(thread));
    }
  }

  /** Runs the tasks of one loop. However it ends, no task is still running, unless the pool has been closed. */
  private share(arena: Arena, task: number, count: number): void {
    const { board } = this;
    const started = performance.now();
    board[ARENA] = this.arenas.indexOf(arena);
    board[PAGES] = arena.memory.buffer.byteLength / PAGE;
    board[TASK] = task;
    board[THREADS] = arena.threads;
    board[FAILURE] = 0;
    post(board, count);
    this.call(Math.min(arena.threads, count));
    const kernels = arena.instance?.exports as unknown as ThreadKernels;
    for (let index = claim(board, 0); index >= 0; index = claim(board, 0)) {
      try {
        if (!board[FAILURE]) kernels.runTask(task, index);
      } catch {
        Atomics.store(board, FAILURE, TRAPPED);
      }
      Atomics.add(board, DONE, 1);
    }
    const failure = this.awaitAll(count);
    this.sharedSeconds += (performance.now() - started) / 1000;
    if (failure === TRAPPED) throw new WebAssembly.RuntimeError("a shared loop has trapped");
    if (failure !== DIED) return;
    this.close();
    throw new SemidefError("a worker thread has died in the middle of its work; solve again, or with threads: 1", {
      code: "unsupported-host",
    });
  }

  private awaitAll(count: number): number {
    const { board } = this;
    for (let naps = 0, done = Atomics.load(board, DONE); done < count; naps++) {
      if (naps * NAP_MILLISECONDS > 1000 * this.patience) return DIED;
      awaitChange(board, DONE, done, NAP_MILLISECONDS);
      if (Atomics.load(board, DONE) > done) naps = 0;
      done = Atomics.load(board, DONE);
    }
    return Atomics.load(board, FAILURE);
  }
}
