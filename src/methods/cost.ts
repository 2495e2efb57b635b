// Estimates from a form's structure, by which a method is chosen and a problem that is too large is refused.

import type { AffineBlock, Form } from "../form/form.js";
import { isMatrixPower, matricesOf } from "../form/form.js";
import { newtonCost } from "../newton/choice.js";

/** Time is counted in flops of dense arithmetic. These are for one nonzero of a pass, and one variable of a solver. */
const PER_NONZERO = 60;
const PER_VARIABLE = 300;
/** What an assembly spends on each pair of a coefficient and an entry of its block. */
const PER_PAIR = 40;
/** Of a usual run. */
const PRIMAL_DUAL_ITERATIONS = 14;
/** What an iteration spends on a block with sparse coefficients: 5.7m³ in products and factors, and step lengths. */
const PER_CUBE = 5.7;
const PER_SQUARE = 700;
/**
 * What a product with the Hessian spends, over m³: on a matrix constraint, on the argument of a term, and on a matrix
 * power.
 */
const PRODUCT_PER_CUBE = { constraint: 2, term: 4, power: 30 };

function total<T>(parts: T[], measure: (part: T) => number): number {
  return parts.reduce((sum, part) => sum + measure(part), 0);
}

function entriesOf({ start, variables }: AffineBlock): number {
  return start[variables.length] - start[0];
}

/** Σ m^power over the matrix constraints. */
export function sizePowers({ blocks, maps }: Form, power: number): number {
  return total([...blocks, ...maps], ({ size }) => size ** power);
}

/** The nonzeros of the coefficients of the constraints' derivative. */
function derivativeNonzeros({ blocks, maps, inequalities, cones, variables }: Form): number {
  const ofMaps = total(maps, (map) => {
    const full = (variables * map.size * (map.size + 1)) / 2;
    return map.kind === "square" ? Math.min(full, 2 * map.size * entriesOf(map.argument) + entriesOf(map.rest)) : full;
  });
  return (
    inequalities.value.length + 2 * total(cones, ({ rows }) => rows.value.length) + total(blocks, entriesOf) + ofMaps
  );
}

/** The mean number of coefficients that have an entry at one position. A square counts by its argument. */
export function overlap(form: Form): number {
  const squares = form.maps.flatMap((map) => (map.kind === "square" ? [map.argument, map.rest] : []));
  const nonzeros = form.inequalities.value.length + total([...form.blocks, ...squares], entriesOf);
  return nonzeros / (form.inequalities.count + (sizePowers(form, 2) + sizePowers(form, 1)) / 2);
}

/** For a method that keeps that many matrices of the cone, without its Newton matrix. An entry takes three doubles. */
export function workingBytes(form: Form, matrices: number): number {
  const coneLength = form.inequalities.count + total(form.cones, ({ rows }) => rows.count) + sizePowers(form, 2);
  return 8 * (matrices * coneLength + 3 * derivativeNonzeros(form));
}

/** Of the blocks' part in a Newton matrix. */
export function assemblyFlops({ blocks }: Form): number {
  return PER_PAIR * total(blocks, (block) => block.variables.length * (block.size + entriesOf(block) / 2));
}

/** One iteration of the primal-dual method, but for that assembly. */
export function iterationFlops(form: Form): number {
  return newtonCost(form).flops + PER_CUBE * sizePowers(form, 3) + PER_SQUARE * sizePowers(form, 2);
}

export function primalDualFlops(form: Form): number {
  return PRIMAL_DUAL_ITERATIONS * (iterationFlops(form) + assemblyFlops(form));
}

/** One product of the matrix-free method's Hessian with a vector, where a third of the eigenvalues are active. */
export function productFlops(form: Form): number {
  const { objective, equalities } = form;
  const nonzeros =
    derivativeNonzeros({ ...form, maps: form.maps.filter((map) => !isMatrixPower(map)) }) +
    sizePowers(form, 2) +
    equalities.value.length +
    (objective.quadratic?.value.length ?? 0);
  const ofTerms =
    total(
      [...objective.terms, ...form.maps].flatMap(matricesOf),
      (block) => PRODUCT_PER_CUBE.term * block.size ** 3 + PER_NONZERO * entriesOf(block),
    ) + total(form.maps.filter(isMatrixPower), ({ size }) => PRODUCT_PER_CUBE.power * size ** 3);
  return (
    PRODUCT_PER_CUBE.constraint * sizePowers(form, 3) +
    (objective.terms.length > 0 || form.maps.some(({ kind }) => kind !== "square") ? ofTerms : 0) +
    PER_NONZERO * nonzeros +
    PER_VARIABLE * form.variables
  );
}

/** The share of its budget that a tentative method may spend before it has to lower the error. */
const GRACE = 0.15;

/** The work that may have been spent on reaching that error, if the rest of the way is to fit in the budget. */
export function allowance(budget: number, error: number, tolerance: number): number {
  const done = Math.max(0, Math.log(Math.min(1, error)) / Math.log(Math.min(0.1, tolerance)));
  return budget * (GRACE + (1 - GRACE) * done);
}
