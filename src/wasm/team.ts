// Where a solve gets threads from. Nothing here makes any: `semidef/threads` does, once it has been imported.

/** An instance of the kernels on a memory that other threads see. */
export interface Loan {
  instance: WebAssembly.Instance;
  /** The first free address. */
  base: number;
  /** The first address that has never been handed out, which each borrower keeps up to date. */
  extent: { untouched: number };
  giveBack(): void;
}

/** The threads of one solve. */
export interface Team {
  /** For work of that many flops. Undefined where one thread is to do it. */
  lend(flops: () => number): Loan | undefined;
  /** The most threads that have been at work. */
  readonly size: number;
  /** Why that is one, where more were wanted. */
  readonly obstacle: string | undefined;
  /** Takes back whatever is still lent. */
  dismiss(): void;
}

const NOT_IMPORTED: Team = {
  lend: () => undefined,
  size: 1,
  obstacle: "semidef/threads has not been imported",
  dismiss: () => {},
};

let recruit: ((threads: number | undefined) => Team) | undefined;
let current: Team | undefined;

export function recruitBy(source: typeof recruit): void {
  recruit = source;
}

/** Undefined where threads are neither asked for nor turned on. */
export function teamOf(threads: number | undefined): Team | undefined {
  return recruit?.(threads) ?? (threads !== undefined && threads > 1 ? NOT_IMPORTED : undefined);
}

/** The workspaces that `work` acquires come from that team. */
export function withTeam<T>(team: Team | undefined, work: () => T): T {
  const outer = current;
  current = team;
  try {
    return work();
  } finally {
    current = outer;
  }
}

export const loanFor = (flops: () => number): Loan | undefined => current?.lend(flops);
