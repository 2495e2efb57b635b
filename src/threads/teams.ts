// Decides when a solve gets the pool, and how long the pool lives.
import { MEBIBYTE } from "../memory.js";
import type { Loan, Team } from "../wasm/team.js";
import { coreCount, hostObstacle, isNode } from "./host.js";
import { Pool } from "./pool.js";

/** A twentieth of a second's work. Less is over before a worker has started, and gains little from one that has. */
const LEAST_FLOPS = 1e9;
/** The kernels cut a loop into too few tasks for more. */
const MOST_THREADS = 64;
/** A memory never shrinks, so a pool that holds more than this is closed once it has been idle for that long. */
const LARGEST_KEPT = 128 * MEBIBYTE;
const IDLE_MILLISECONDS = 2000;

let pool: Pool | undefined;
let closing: ReturnType<typeof setTimeout> | undefined;

/** The pool that is open, for tests and benchmarks. */
export const openPool = (): Pool | undefined => pool;

function poolOf(size: number): Pool {
  if (!pool?.isWhole || pool.size < size) {
    pool?.close();
    pool = new Pool(size);
  }
  return pool;
}

/** A browser starts a worker only while its parent is idle, so there the pool is opened before it is needed. */
export function openAhead(): void {
  const size = isNode() || hostObstacle() ? 1 : Math.min(coreCount(), MOST_THREADS);
  try {
    if (size > 1) poolOf(size);
  } catch {
    // A solve meets the same refusal, and reports it.
  }
}

function closeIfLarge(): void {
  if (!pool?.isIdle || pool.bytes <= LARGEST_KEPT) return;
  pool.close();
  pool = undefined;
  openAhead();
}

export class PoolTeam implements Team {
  private readonly loans = new Set<Loan>();
  private pool: Pool | undefined;
  private refusal: string | undefined;

  constructor(private threads: number | undefined) {}

  get size(): number {
    return this.pool?.started(this.threads ?? 1) ?? 1;
  }

  get obstacle(): string | undefined {
    const isBlocked = this.pool !== undefined && this.size === 1 && !isNode();
    return (
      this.refusal ??
      (isBlocked
        ? "no worker had started: a policy must allow worker-src blob:, and a worker's first task comes too early"
        : undefined)
    );
  }

  lend(flops: () => number): Loan | undefined {
    if (this.threads === 1 || this.refusal || flops() < LEAST_FLOPS) return undefined;
    this.threads = Math.min(this.threads ?? coreCount(), MOST_THREADS);
    this.refusal = this.threads > 1 ? hostObstacle() : undefined;
    if (this.threads === 1 || this.refusal) return undefined;
    try {
      this.pool = poolOf(this.threads);
      const loan = this.pool.lend(this.threads);
      if (loan) this.loans.add(loan);
      return loan;
    } catch (error) {
      this.refusal = `the host has refused a pool (${error})`;
      return undefined;
    }
  }

  dismiss(): void {
    if (!this.pool) return;
    for (const loan of this.loans) loan.giveBack();
    clearTimeout(closing);
    closing = setTimeout(closeIfLarge, IDLE_MILLISECONDS);
    closing.unref?.();
  }
}
