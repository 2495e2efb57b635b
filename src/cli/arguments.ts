import { parseArgs } from "node:util";
import { checkOptions } from "../input/check-options.js";
import { EXIT, Failure, reasonOf } from "./failure.js";
import type { Task } from "./task.js";

export const HELP = `Usage: semidef PROBLEM [SOLUTION] [options]

Solves the semidefinite program in PROBLEM: an SDPA or CBF file, or a SeDuMi
problem in a MAT file; plain or gzipped; or - for standard input. Writes
SOLUTION in CSDP's format.

Options:
  --method M      auto (default), primal-dual, barrier, penalty or two-parameter
  --theta T       for barrier:        log, inverse, modified-log, modified-hyperbolic
                  for penalty:        exponential, softplus, squareplus
                  for two-parameter:  softplus, squareplus
  --tolerance E   the bound on every error measure (default 1e-7)
  --time-limit S  stop after S seconds, with the best point so far
  --start FILE    start from a solution file of the same SDPA problem
  --threads N     the most threads for a large problem (default: one for each core)
  --json          print the result as one JSON object
  -q, --quiet     print no progress table
  -h, --help      print this help
  -v, --version   print the version

Ctrl-C stops with the best point so far.

Exit codes:
  0 optimal      4 a limit       200 usage              204 cannot write
  1 unbounded    7 stalled       201 unreadable input   205 too large
  2 infeasible  10 interrupted   202 unreadable start   206 internal error
  3 inaccurate
`;

const FLAGS = {
  method: { type: "string" },
  theta: { type: "string" },
  tolerance: { type: "string" },
  "time-limit": { type: "string" },
  start: { type: "string" },
  threads: { type: "string" },
  json: { type: "boolean" },
  quiet: { type: "boolean", short: "q" },
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
} as const;

export interface Command extends Task {
  json: boolean;
  quiet: boolean;
}

function toNumber(text: string | undefined, flag: string): number | undefined {
  if (text === undefined) return undefined;
  if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text);
  throw new Failure(EXIT.usage, `--${flag}: expected a number, got ${JSON.stringify(text)}`);
}

function split(args: string[]): ReturnType<typeof parseArgs<{ options: typeof FLAGS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    throw new Failure(EXIT.usage, reasonOf(error).split(/\.\s/)[0]);
  }
}

export function parseCommand(args: string[]): Command | "help" | "version" {
  const { values, positionals } = split(args);
  if (values.help) return "help";
  if (values.version) return "version";
  const [problemPath, solutionPath] = positionals;
  if (positionals.length === 0) throw new Failure(EXIT.usage, "name a problem file, or - for standard input");
  if (positionals.length > 2) throw new Failure(EXIT.usage, "name one problem file, and at most one solution file");
  if (solutionPath === "-" || solutionPath === "") throw new Failure(EXIT.usage, "the solution needs a file's name");
  const given = {
    method: values.method,
    theta: values.theta,
    tolerance: toNumber(values.tolerance, "tolerance"),
    threads: toNumber(values.threads, "threads"),
    timeLimit: toNumber(values["time-limit"], "time-limit"),
  };
  if (values.start === "-" && problemPath === "-") throw new Failure(EXIT.usage, "--start: standard input is taken");
  const task = { problemPath, solutionPath, startPath: values.start, options: checkOptions(given, 0) };
  return { ...task, json: !!values.json, quiet: !!values.quiet };
}
