// The command line as a whole process, start-up and compilation included, beside CSDP.
import { fileURLToPath } from "node:url";
import { CHECK_POLICY, checkOurs, freshSolutionPath, type Outcome, showTime } from "./check.js";
import { type Instance, instancesOf } from "./instances.js";
import { CSDP, checkPeer, installedPeers, PEER_POLICY, timePeer } from "./peers.js";
import type { Settings } from "./settings.js";
import { type Cell, printTable } from "./table.js";
import { bestOf, MEAN_POLICY, REPEAT_POLICY, runProcess, shiftedMean } from "./timing.js";

/** On quicker problems the time is mostly Node's own start. */
const LONG_SECONDS = 0.2;
const COMMAND = [process.execPath, fileURLToPath(new URL("../dist/cli.cjs", import.meta.url))];

function runCommand(instance: Instance, settings: Settings): Outcome {
  const { seconds } = bestOf(() => runProcess([...COMMAND, instance.path], settings));
  const solutionPath = freshSolutionPath(settings);
  const { output } = runProcess([...COMMAND, instance.path, solutionPath], settings);
  return { seconds, ...checkOurs(instance, solutionPath, /^status +(\S+)/m.exec(output)?.[1] ?? "error") };
}

export function benchCold(settings: Settings): void {
  if (installedPeers([CSDP], settings).length === 0) {
    console.log("\nThe cold suite is skipped: it needs CSDP.");
    return;
  }
  const rows = instancesOf(settings).map((instance) => ({
    name: instance.name,
    ours: runCommand(instance, settings),
    theirs: { seconds: timePeer(CSDP, instance, settings), ...checkPeer(CSDP, instance, settings) },
  }));
  const meanOf = (name: string, some: typeof rows): Cell[] => {
    const [ours, theirs] = (["ours", "theirs"] as const).map((side) =>
      shiftedMean(some.map((row) => row[side].seconds)),
    );
    return [`mean of ${some.length}: ${name}`, ours, theirs, ours / theirs];
  };
  const longer = rows.filter(({ theirs }) => theirs.seconds > LONG_SECONDS);
  printTable(
    "The command line, cold († not solved)",
    ["problem", "semidef s", "CSDP s", "semidef / CSDP"],
    [
      ...rows.map(({ name, ours, theirs }) => [name, showTime(ours), showTime(theirs), ours.seconds / theirs.seconds]),
      meanOf("all", rows),
      meanOf(`CSDP takes over ${LONG_SECONDS} s`, longer),
    ],
  );
  console.log(`\nBoth are whole processes that write no solution. ${PEER_POLICY}`);
  console.log(`${REPEAT_POLICY} ${MEAN_POLICY}\n${CHECK_POLICY}`);
  console.log("An unsolved problem counts with the time spent on it.");
}
