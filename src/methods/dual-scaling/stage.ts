// Whether dual scaling applies to a form, and what it would cost.
import { type Form, isExplicit } from "../../form/form.js";
import { newtonCost } from "../../newton/choice.js";
import { largest } from "../../vectors.js";
import type { SparseBlock } from "../../wasm/sparse-slack.js";
import type { Stage } from "../method.js";
import { dualScaling } from "./path.js";
import { sparseBlock } from "./sparsity.js";

/** Over twice what it needs where it works at all. */
const STEP_LIMIT = 50;
/** Newton steps where every coefficient is a single entry, and otherwise, without spare correctors. */
const SINGLE_ENTRY_STEPS = 8;
const GENERAL_STEPS = 15;
/** Correctors for each of those, and the factorisations of the slack that one comes to, its gradient included. */
const CORRECTORS = 5;
const FACTORISATIONS = 4.5;
/** Spare correctors may cost this share of a Newton step. At the most, they save half of those steps. */
const SPARE_SHARE = 0.5;
const MOST_SPARE = 20;
// Other work, in flops of dense arithmetic: a sparse factorisation's on each entry and each column, a solve's on each
// byte of its factor, an assembly's on each pair of a coefficient and an entry, and an inverse's on each entry.
const PER_ENTRY = 100;
const PER_COLUMN = 1500;
const PER_SOLVED_BYTE = 1.5;
const PER_PAIR = 40;
const PER_INVERSE_ENTRY = 60;

/** The flops of one Newton step and of one corrector, and the bytes for both. */
function costOf(form: Form, sparse: (SparseBlock | undefined)[]): { step: number; corrector: number; bytes: number } {
  const newton = newtonCost(form);
  const cost = { step: newton.flops, corrector: PER_SOLVED_BYTE * newton.bytes, bytes: newton.bytes };
  for (const [b, { size, variables, start }] of form.blocks.entries()) {
    const { flops = size ** 3 / 3, inverseFlops = 0, nonzeros = 0, bytes = 20 * size ** 2 } = sparse[b]?.analysis ?? {};
    const entries = start[variables.length];
    const assembly = PER_PAIR * variables.length * (size + (entries - start[0]) / 2);
    cost.step += inverseFlops + PER_INVERSE_ENTRY * size ** 2 + assembly;
    cost.corrector += FACTORISATIONS * (flops + PER_ENTRY * (nonzeros + entries) + PER_COLUMN * size);
    // S⁻¹, Y and a block of scratch, and two slacks with room to invert one.
    cost.bytes += 24 * size ** 2 + 3 * bytes;
  }
  return cost;
}

/** Undefined unless the objective is linear, G is an affine matrix, and some block has a sparse factor. */
export function dualScalingStage(form: Form): (Stage & { flops: number }) | undefined {
  const { objective, blocks } = form;
  if (!isExplicit(form) || objective.quadratic || largest(objective.linear) === 0 || form.secondOrder.count > 0)
    return undefined;
  const sparse = blocks.map(sparseBlock);
  if (!sparse.some(Boolean)) return undefined;
  const { step, corrector, bytes } = costOf(form, sparse);
  const spare = Math.min(MOST_SPARE, (SPARE_SHARE * step) / corrector);
  const isSingle = blocks.every(({ variables, start }) => start[variables.length] - start[0] === variables.length);
  const steps = (isSingle ? SINGLE_ENTRY_STEPS : GENERAL_STEPS) / (1 + spare / MOST_SPARE);
  return {
    method: "barrier",
    theta: "log",
    description: "the log barrier on a sparse factor",
    isTentative: true,
    stepLimit: STEP_LIMIT,
    bytes,
    flops: steps * (step + (CORRECTORS + spare) * corrector),
    run: (setting) => dualScaling(setting, sparse, spare),
  };
}
