import type { instantiate } from "../../build/simd.js";
import { guardingMemory, SemidefError } from "../error.js";
import { MEBIBYTE, MEMORY_LIMIT, requireMemory } from "../memory.js";
import { kernelModule } from "./module.js";
import { type Loan, loanFor } from "./team.js";

/** The exports of assembly/index.ts, as the compiler declares them. */
type Declared = Awaited<ReturnType<typeof instantiate>>;

/** The compiler declares a pointer to a record as an object; without its JavaScript glue, that is a number. */
export type Kernels = {
  [Name in keyof Declared]: Declared[Name] extends (...parameters: infer P) => infer R
    ? (...parameters: { [I in keyof P]: P[I] extends boolean ? boolean : number }) => R
    : Declared[Name];
};

/** A byte address in a workspace's memory. */
export type Pointer = number;

const PAGE = 65_536;
/** WASM memory never shrinks, so a workspace that grew past this is left to the garbage collector. */
const LARGEST_KEPT = 64 * MEBIBYTE;
/** Enough for a solve, its verdict and a solve nested in a callback. */
const MOST_KEPT = 4;

const idle: Workspace[] = [];

/**
 * An instance of the kernels with a memory of its own, handed out as a stack. Allocating may move the memory, so a
 * view is good only until the next allocation.
 */
export class Workspace {
  readonly kernels: Kernels;
  /** The whole memory, replaced when it grows. */
  doubles: Float64Array;
  ints: Int32Array;
  /** Set while a method runs here, for long work that cannot pause. */
  throwAtLimit: (() => void) | undefined;
  private readonly base: Pointer;
  private top: Pointer;
  /** Memory from here up has never been handed out, so it is still zero and costs nothing until it is touched. */
  private readonly extent: { untouched: Pointer };

  constructor(
    private readonly module: WebAssembly.Module = kernelModule(),
    private readonly loan?: Loan,
  ) {
    const instance = loan?.instance ?? guardingMemory(() => new WebAssembly.Instance(module));
    this.kernels = instance.exports as unknown as Kernels;
    this.base = loan?.base ?? Math.ceil(this.kernels.heapBase() / 64) * 64;
    this.top = this.base;
    this.extent = loan?.extent ?? { untouched: this.base };
    this.doubles = new Float64Array(this.kernels.memory.buffer);
    this.ints = new Int32Array(this.kernels.memory.buffer);
  }

  /** An empty workspace that nothing else is using. Where the work will take enough `flops`, threads may share it. */
  static acquire(flops?: () => number): Workspace {
    const module = kernelModule();
    const loan = flops && loanFor(flops);
    if (loan) return new Workspace(module, loan);
    const workspace = idle.pop();
    return workspace?.module === module ? workspace : new Workspace(module);
  }

  /** Runs `work` in an empty workspace. One that saw an exception, which may have been a trap, is never used again. */
  static borrow<T>(work: (workspace: Workspace) => T, flops?: () => number): T {
    const workspace = Workspace.acquire(flops);
    const result = work(workspace);
    workspace.release();
    return result;
  }

  /** Gives the workspace back for reuse. Not calling this leaks nothing. */
  release(): void {
    this.top = this.base;
    if (this.loan) this.loan.giveBack();
    else if (this.doubles.byteLength <= LARGEST_KEPT && idle.length < MOST_KEPT) idle.push(this);
  }

  /** Room for `count` doubles, zeroed and 16-byte aligned. */
  allocate(count: number): Pointer {
    const pointer = this.top;
    const end = pointer + Math.ceil(count / 2) * 16;
    if (end > this.doubles.byteLength) this.grow(end);
    if (pointer < this.extent.untouched) this.doubles.fill(0, pointer >>> 3, Math.min(end, this.extent.untouched) / 8);
    this.top = end;
    this.extent.untouched = Math.max(this.extent.untouched, end);
    return pointer;
  }

  /** Room for `count` doubles of any content, good until the next allocation or the next call of this. */
  scratch(count: number): Pointer {
    const end = this.top + count * 8;
    if (end > this.doubles.byteLength) this.grow(end);
    if (end > this.extent.untouched) this.extent.untouched = Math.ceil(end / 16) * 16;
    return this.top;
  }

  /** Scratch that holds `values` and then `last`, with room for `extra` doubles after them. */
  scratchVector(values: Float64Array, last: number, extra: number): Pointer {
    const pointer = this.scratch(values.length + 1 + extra);
    this.write(pointer, values);
    this.doubles[(pointer >>> 3) + values.length] = last;
    return pointer;
  }

  allocateInts(count: number): Pointer {
    return this.allocate(Math.ceil(count / 2));
  }

  /** Runs `work`, and then frees all that it allocated. */
  scoped<T>(work: () => T): T {
    const top = this.top;
    const result = work();
    this.top = top;
    return result;
  }

  /** The same for work that pauses. */
  *scopedSteps<Y, T>(work: Generator<Y, T, void>): Generator<Y, T, void> {
    const top = this.top;
    const result = yield* work;
    this.top = top;
    return result;
  }

  /** What `fill` leaves in `count` doubles, which are zero at first. All that it allocates is freed. */
  collect(count: number, fill: (out: Pointer) => void): Float64Array {
    return this.scoped(() => {
      const out = this.allocate(count);
      fill(out);
      return this.read(out, count);
    });
  }

  /** A new array in the workspace that holds `values`. */
  store(values: ArrayLike<number>): Pointer {
    const pointer = this.allocate(values.length);
    this.write(pointer, values);
    return pointer;
  }

  storeInts(values: ArrayLike<number>): Pointer {
    const pointer = this.allocateInts(values.length);
    this.ints.set(values, pointer >>> 2);
    return pointer;
  }

  write(pointer: Pointer, values: ArrayLike<number>): void {
    this.doubles.set(values, pointer >>> 3);
  }

  /** A copy that outlives the workspace. */
  read(pointer: Pointer, count: number): Float64Array {
    return this.doubles.slice(pointer >>> 3, (pointer >>> 3) + count);
  }

  view(pointer: Pointer, count: number): Float64Array {
    return this.doubles.subarray(pointer >>> 3, (pointer >>> 3) + count);
  }

  viewInts(pointer: Pointer, count: number): Int32Array {
    return this.ints.subarray(pointer >>> 2, (pointer >>> 2) + count);
  }

  private grow(bytes: number): void {
    requireMemory(bytes);
    // Growing is slow, and pages that are never touched are free, so take half as much again.
    const wanted = Math.min(MEMORY_LIMIT, Math.max(bytes, 1.5 * this.doubles.byteLength));
    try {
      this.kernels.memory.grow(Math.ceil((wanted - this.doubles.byteLength) / PAGE));
    } catch {
      throw new SemidefError(`the host refused ${Math.ceil(wanted / MEBIBYTE)} MiB of memory`, { code: "too-large" });
    }
    this.doubles = new Float64Array(this.kernels.memory.buffer);
    this.ints = new Int32Array(this.kernels.memory.buffer);
  }
}
