// The paper's nine variants.
import { statSync } from "node:fs";
import { VARIANTS } from "../test/support/thetas.js";
import { CHECK_POLICY, runOurs, showTime } from "./check.js";
import { type Instance, instancesOf } from "./instances.js";
import type { Settings } from "./settings.js";
import { printTable } from "./table.js";

/** Nine solves of every problem would take long, so without --only these stand for SDPLIB. */
const SAMPLE = ["truss1", "truss4", "control1", "theta1", "mcp100"];

/** The sample where it is there, and otherwise as many of the smallest files. */
function sampleOf(instances: Instance[]): Instance[] {
  const sample = instances.filter(({ name }) => SAMPLE.includes(name));
  if (sample.length > 0) return sample;
  return [...instances].sort((a, b) => statSync(a.path).size - statSync(b.path).size).slice(0, SAMPLE.length);
}

export function benchVariants(settings: Settings): void {
  const instances = instancesOf(settings);
  const rows = (settings.only ? instances : sampleOf(instances)).flatMap((instance) =>
    VARIANTS.map(({ method, theta }) => {
      const outcome = runOurs(instance, settings, { method, theta });
      const { status, newtonSteps } = outcome.result;
      return [instance.name, method, theta, status, newtonSteps, showTime(outcome), outcome.error.toExponential(1)];
    }),
  );
  printTable(
    "The nine variants († not solved)",
    ["problem", "method", "θ", "status", "steps", "seconds", "error"],
    rows,
  );
  console.log(`\n${CHECK_POLICY}`);
}
