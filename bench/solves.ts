// Whole solves beside the native solvers.

import { writeFileSync } from "node:fs";
import { stageOf } from "../src/driver/trace.js";
import { runInBrowser } from "./browser.js";
import { CHECK_POLICY, type OurOutcome, type Outcome, runOurs, showTime } from "./check.js";
import { type Instance, instancesOf } from "./instances.js";
import { checkPeer, installedPeers, PEER_POLICY, PEERS, timePeer } from "./peers.js";
import { inFreshProcess } from "./processes.js";
import { performanceProfile } from "./profile.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";
import { MEAN_POLICY, REPEAT_POLICY, shiftedMean } from "./timing.js";

interface Row {
  instance: Instance;
  ours: OurOutcome;
  mebibytes: number;
  /** The peers, and then semidef in the browser. */
  others: Outcome[];
}

/** One line of the totals: semidef, a peer, or the best of the peers. */
interface Solver {
  name: string;
  /** The time that it took, solved or not. */
  spent(row: Row): number;
  /** Infinity where it did not solve the problem. */
  toSolve(row: Row): number;
}

const timeToSolve = ({ seconds, isSolved }: Outcome): number => (isSolved ? seconds : Number.POSITIVE_INFINITY);

function solverOf(name: string, outcomes: (row: Row) => Outcome[]): Solver {
  return {
    name,
    spent: (row) => Math.min(...outcomes(row).map(({ seconds }) => seconds)),
    toSolve: (row) => Math.min(...outcomes(row).map(timeToSolve)),
  };
}

const SEMIDEF = solverOf("semidef", ({ ours }) => [ours]);
const solvedBy = (solver: Solver, rows: Row[]): Row[] => rows.filter((row) => Number.isFinite(solver.toSolve(row)));
const ratio = (rows: Row[], theirs: (row: Row) => number): number =>
  shiftedMean(rows.map(SEMIDEF.spent)) / shiftedMean(rows.map(theirs));

function printProblems(rows: Row[], others: Solver[]): void {
  printTable(
    "Solves, in seconds († not solved)",
    ["problem", "status", "error", "method", "steps", "peak MiB", "semidef", ...others.map(({ name }) => name)],
    rows.map(({ instance, ours, mebibytes, others }) => [
      instance.name,
      ours.result.status,
      ours.error.toExponential(1),
      stageOf(ours.result),
      ours.result.newtonSteps,
      Math.round(mebibytes),
      ...[ours, ...others].map(showTime),
    ]),
  );
}

function printTotals(rows: Row[], rivals: Solver[]): void {
  printTable(
    `All ${rows.length} problems`,
    ["solver", "solved", "mean s", "semidef / solver", "solved by both", "semidef / solver on those"],
    [SEMIDEF, ...rivals].map((solver) => {
      const solved = solvedBy(solver, rows);
      const shared = solvedBy(SEMIDEF, solved);
      const comparison =
        solver === SEMIDEF ? [] : [ratio(rows, solver.spent), shared.length, ratio(shared, solver.toSolve)];
      return [solver.name, solved.length, shiftedMean(rows.map(solver.spent)), ...comparison];
    }),
  );
}

function printStatuses(rows: Row[]): void {
  const statuses = solvedBy(SEMIDEF, rows).map(({ ours }) => ours.result.status);
  const counts = [...new Set(statuses)].map(
    (status) => `${statuses.filter((other) => other === status).length} ${status}`,
  );
  console.log(`\nThe statuses of the ${statuses.length} that semidef solved: ${counts.join(", ")}.`);
}

function printFamilies(rows: Row[], rivals: Solver[]): void {
  const line = (family: string): Cell[] => {
    const members = rows.filter(({ instance }) => instance.family === family);
    const solved = `${solvedBy(SEMIDEF, members).length} of ${members.length}`;
    return [
      family,
      solved,
      shiftedMean(members.map(SEMIDEF.spent)),
      ...rivals.map(({ spent }) => ratio(members, spent)),
    ];
  };
  printTable(
    "By family (a ratio below 1 means that semidef is faster)",
    ["family", "solved", "mean s", ...rivals.map(({ name }) => `/ ${name}`)],
    [...new Set(rows.map(({ instance }) => instance.family))].map(line),
  );
}

const NOTES = [
  "semidef's time is reading plus solving in a running process, on one thread; a peer's is its whole process, writing no solution.",
  PEER_POLICY,
  `${REPEAT_POLICY} ${MEAN_POLICY}`,
  CHECK_POLICY,
  'In "mean s", "semidef / solver" and the families, an unsolved problem counts with the time spent on it, with no penalty, for every solver.',
  'The last column of the totals leaves out what either side did not solve. "best peer" is the quickest peer on each problem.',
  "Peak memory is the resident size of a new Node process that reads and solves the problem, Node's own included.",
];

export async function benchSolves(settings: Settings): Promise<void> {
  const peers = installedPeers(PEERS, settings);
  const instances = instancesOf(settings);
  const rows = instances.map((instance): Row => {
    const ours = runOurs(instance, settings);
    console.error(`${instance.name}: ${ours.result.status}, ${showTime(ours)}`);
    return {
      instance,
      ours,
      mebibytes: inFreshProcess("solve", instance.path, String(settings.timeLimit)),
      others: peers.map((peer) => ({
        seconds: timePeer(peer, instance, settings),
        ...checkPeer(peer, instance, settings),
      })),
    };
  });
  const eachPeer = peers.map(({ name }, k) => solverOf(name, (row) => [row.others[k]]));
  const rivals =
    peers.length > 1 ? [...eachPeer, solverOf("best peer", (row) => row.others.slice(0, peers.length))] : eachPeer;
  const inBrowser = settings.browser ? await runInBrowser(instances, settings) : undefined;
  for (const [k, outcome] of inBrowser?.entries() ?? []) rows[k].others.push(outcome);
  const browser = inBrowser ? [solverOf("semidef in Chromium", (row) => row.others.slice(-1))] : [];
  printProblems(rows, [...eachPeer, ...browser]);
  printTotals(rows, [...rivals, ...browser]);
  printStatuses(rows);
  printFamilies(rows, rivals);
  console.log(`\n${NOTES.join("\n")}`);
  const curves = [SEMIDEF, ...eachPeer].map(({ name, toSolve }) => ({ name, seconds: rows.map(toSolve) }));
  if (settings.profile) writeFileSync(settings.profile, performanceProfile(curves));
}
