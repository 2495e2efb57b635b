import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { type Options, type Problem, type Result, solve } from "semidef";
import { parseSdpa } from "semidef/formats";
import { printSolution } from "../src/formats/sdpa/solution.js";
import type { Instance } from "./instances.js";
import { worstError } from "./judge.js";
import type { Settings } from "./settings.js";
import { bestOf, timed } from "./timing.js";

/** In every suite, an answer counts as solved up to this error. */
export const SOLVED_ERROR = 1e-6;
const secondJudge =
  process.env.SEMIDEF_DATA && join(realpathSync(process.env.SEMIDEF_DATA), "tools", "check-solution.mjs");

export const CHECK_POLICY: string =
  `Solved means a worst DIMACS error of at most ${SOLVED_ERROR.toExponential()}, recomputed from the solution by bench/judge.ts` +
  `${secondJudge ? " and, for semidef, by check-solution.mjs too" : ""}; or the right verdict of infeasible or unbounded.`;

export interface Verdict {
  isSolved: boolean;
  error: number;
}

/** One solver on one problem. */
export interface Outcome extends Verdict {
  seconds: number;
}

const claimsCertificate = (claim: string): boolean => claim === "infeasible" || claim === "unbounded";

/** A path with no file at it, so that no solver is judged by another's solution. */
export function freshSolutionPath({ scratch }: Settings): string {
  const path = join(scratch, "solution.sol");
  rmSync(path, { force: true });
  return path;
}

/** A verdict of infeasible or unbounded is judged by the known status, or by its certificate where there is none. */
export function check({ path, status }: Instance, solutionPath: string, claim: string): Verdict {
  const error = existsSync(solutionPath) ? worstError(path, solutionPath, claim) : Number.POSITIVE_INFINITY;
  if (status && (claimsCertificate(claim) || claimsCertificate(status))) return { isSolved: claim === status, error };
  return { isSolved: error <= SOLVED_ERROR, error };
}

function secondOpinion(judge: string, problemPath: string, solutionPath: string): number {
  const { stdout } = spawnSync(process.execPath, [judge, problemPath, solutionPath], { encoding: "utf8" });
  if (stdout !== "") return JSON.parse(stdout).worst ?? Number.POSITIVE_INFINITY;
  console.log(`${judge} gave no verdict on ${problemPath}, so only bench/judge.ts has checked it.`);
  return 0;
}

/** As `check`, with the second judge. A false status fails the whole run. */
export function checkOurs(instance: Instance, solutionPath: string, status: string): Verdict {
  const first = check(instance, solutionPath, status);
  const error =
    secondJudge && !claimsCertificate(status) && existsSync(solutionPath)
      ? Math.max(first.error, secondOpinion(secondJudge, instance.path, solutionPath))
      : first.error;
  const isSolved = first.isSolved && error <= SOLVED_ERROR;
  if (!isSolved && (status === "optimal" || claimsCertificate(status))) {
    console.log(`FALSE STATUS: ${instance.name} is reported ${status}, with an error of ${error.toExponential(1)}`);
    process.exitCode = 1;
  }
  return { isSolved, error };
}

export function checkResult(instance: Instance, problem: Problem, result: Result, settings: Settings): Verdict {
  const solutionPath = freshSolutionPath(settings);
  printSolution(problem, result, (chunk) => appendFileSync(solutionPath, chunk));
  return checkOurs(instance, solutionPath, result.status);
}

export interface OurOutcome extends Outcome {
  result: Pick<Result, "status" | "method" | "theta" | "runs" | "newtonSteps">;
}

/** Times reading plus solving in this process, and checks the answer. */
export function runOurs(instance: Instance, settings: Settings, options: Options = {}): OurOutcome {
  const { seconds, value } = bestOf(() =>
    timed(() => {
      const problem = parseSdpa(readFileSync(instance.path));
      return { problem, result: solve(problem, { ...options, timeLimit: settings.timeLimit }) };
    }),
  );
  const { status, method, theta, runs, newtonSteps } = value.result;
  const verdict = checkResult(instance, value.problem, value.result, settings);
  return { seconds, ...verdict, result: { status, method, theta, runs, newtonSteps } };
}

/** Seconds for a table, marked where the problem was not solved. */
export const showTime = ({ seconds, isSolved }: Outcome): string => `${seconds.toFixed(3)}${isSolved ? " " : "†"}`;
