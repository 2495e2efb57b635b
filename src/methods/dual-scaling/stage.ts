// Whether dual scaling applies to a form, and what it would cost.
import { type AffineBlock, type Form, isExplicit } from "../../problem/form.js";
import { newtonCost } from "../../program/newton.js";
import { sparseBlock } from "../../program/slack-plan.js";
import { largest } from "../../vectors.js";
import type { SparseBlock } from "../../wasm/sparse-slack.js";
import type { Stage } from "../choice.js";
import { dualScaling } from "./path.js";

/** Twice what the slowest problems that it solves at all have needed. */
const STEP_LIMIT = 50;
/** Newton steps: where every coefficient is a single entry, and otherwise. */
const SINGLE_ENTRY_STEPS = 8;
const GENERAL_STEPS = 16;
/** For each of those: factorisations of the slack, and gradients with their solves. */
const FACTORISATIONS = 14;
const GRADIENTS = 6;
const FLOPS_PER_SECOND = 19e9;
// What a sparse factorisation spends besides its flops, on each entry and each column, and a solve on each byte.
const PER_ENTRY = 100;
const PER_COLUMN = 1500;
const PER_SOLVED_BYTE = 1.5;
/** And an assembly, on each pair of a coefficient and an entry, and an inverse on each of its entries. */
const PER_PAIR = 40;
const PER_INVERSE_ENTRY = 60;

/** Of one Newton step with its correctors, as flops of dense arithmetic. */
function blockFlops({ size, variables, start }: AffineBlock, sparse: SparseBlock | undefined): number {
  const { flops = size ** 3 / 3, inverseFlops = 0, nonzeros = 0 } = sparse?.analysis ?? {};
  const entries = start[variables.length];
  const factorisation = flops + PER_ENTRY * (nonzeros + entries) + PER_COLUMN * size;
  const assembly = PER_PAIR * variables.length * (size + (entries - start[0]) / 2);
  return (FACTORISATIONS + 2 * GRADIENTS) * factorisation + inverseFlops + PER_INVERSE_ENTRY * size ** 2 + assembly;
}

/** Undefined unless the objective is linear, G is affine, and some block has a sparse factor. */
export function dualScalingStage(form: Form): (Stage & { seconds: number }) | undefined {
  const { objective, blocks, inequalities } = form;
  if (!isExplicit(form) || objective.quadratic || largest(objective.linear) === 0) return undefined;
  const sparse = blocks.map(sparseBlock);
  if (!sparse.some(Boolean)) return undefined;
  const newton = newtonCost(form);
  let [flops, bytes] = [
    newton.flops + GRADIENTS * PER_SOLVED_BYTE * newton.bytes,
    newton.bytes + 80 * inequalities.count,
  ];
  for (const [b, block] of blocks.entries()) {
    flops += blockFlops(block, sparse[b]);
    // S⁻¹, Y and a block of scratch, and two slacks with room to invert one.
    bytes += 24 * block.size ** 2 + 3 * (sparse[b]?.analysis.bytes ?? 20 * block.size ** 2);
  }
  const isSingle = blocks.every(({ variables, start }) => start[variables.length] - start[0] === variables.length);
  return {
    method: "barrier",
    theta: "log",
    description: "the log barrier on a sparse factor",
    stepLimit: STEP_LIMIT,
    bytes,
    seconds: ((isSingle ? SINGLE_ENTRY_STEPS : GENERAL_STEPS) * flops) / FLOPS_PER_SECOND,
    run: (setting) => dualScaling(setting, sparse),
  };
}
