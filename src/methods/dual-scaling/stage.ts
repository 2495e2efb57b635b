// Whether dual scaling applies to a form, and what it would cost.

import { hasCones } from "../../form/cones.js";
import { type Form, isExplicit } from "../../form/form.js";
import { MEMORY_LIMIT } from "../../memory.js";
import { factorFlops, newtonCost, PER_DENSE_ENTRY } from "../../newton/choice.js";
import { largest } from "../../vectors.js";
import type { SparseBlock } from "../../wasm/sparse-slack.js";
import { assemblyFlops, sizePowers } from "../cost.js";
import type { Stage } from "../method.js";
import { MOST_CORRECTORS } from "./corrector.js";
import { dualScaling } from "./path.js";
import { sparseBlock } from "./sparsity.js";

/** Newton steps with no spare correctors. Each follows a curve, so they are fewer than the primal-dual method's. */
const USUAL_STEPS = 10;
/** Correctors for each of those, and the factorisations of the slack that one comes to, its gradient included. */
const CORRECTORS = 5;
const FACTORISATIONS = 4.5;
/** Spare correctors may cost this share of a Newton step. At the most, they save half of those steps. */
const SPARE_SHARE = 0.5;
/** What a solve spends on each byte of its factor, in flops of dense arithmetic. */
const PER_SOLVED_BYTE = 1.5;
/** S⁻¹, Y and a block of scratch are full. */
const BYTES_PER_ENTRY = 24;

/** The flops of one Newton step and of one corrector, and the bytes for both. */
function costOf(form: Form, sparse: (SparseBlock | undefined)[]): { step: number; corrector: number; bytes: number } {
  const newton = newtonCost(form);
  const cost = {
    step: newton.flops + assemblyFlops(form),
    corrector: PER_SOLVED_BYTE * newton.bytes,
    bytes: newton.bytes,
  };
  for (const [b, { size, variables, start }] of form.blocks.entries()) {
    const { flops = size ** 3 / 3, inverseFlops = 0, nonzeros = 0, bytes = 20 * size ** 2 } = sparse[b]?.analysis ?? {};
    const entries = start[variables.length];
    cost.step += inverseFlops + PER_DENSE_ENTRY * size ** 2;
    cost.corrector += FACTORISATIONS * factorFlops(flops, nonzeros + entries, size);
    // Two slacks, with room to invert one.
    cost.bytes += BYTES_PER_ENTRY * size ** 2 + 3 * bytes;
  }
  return cost;
}

/** Undefined unless the objective is linear, G is an affine matrix, and some block has a sparse factor. */
export function dualScalingStage(form: Form): (Stage & { flops: number }) | undefined {
  const { objective, blocks } = form;
  if (!isExplicit(form) || objective.quadratic || largest(objective.linear) === 0 || hasCones(form)) return undefined;
  if (BYTES_PER_ENTRY * sizePowers(form, 2) > MEMORY_LIMIT) return undefined;
  const sparse = blocks.map(sparseBlock);
  if (!sparse.some(Boolean)) return undefined;
  const { step, corrector, bytes } = costOf(form, sparse);
  const spare = Math.min(MOST_CORRECTORS, (SPARE_SHARE * step) / corrector);
  const steps = USUAL_STEPS / (1 + spare / MOST_CORRECTORS);
  return {
    method: "barrier",
    theta: "log",
    label: "dual scaling",
    description: "dual scaling",
    isTentative: true,
    stepLimit: Infinity,
    bytes,
    flops: steps * (step + (CORRECTORS + spare) * corrector),
    run: (setting) => dualScaling(setting, sparse, spare),
  };
}
