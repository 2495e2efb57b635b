// The Lagrange dual of a conic program.
//
// With a multiplier y for every row, cone and block that does not only confine a variable, the Lagrangian is
// g(y) + Σ r_j(y) x_j. A confinement w x + c ⪯ 0 has the slack s = −(w x + c) ⪰ 0, so r x = −(r / w)(s + c), which is
// bounded below only if r / w ⪯ 0. The dual maximises g − Σ (r / w) c under those constraints, and their multipliers are
// the slacks. A free unknown is the case w = −1, c = 0, with an equality.

import type { Factor } from "../../form/factor.js";
import { tabulate } from "../../vectors.js";
import {
  type Affine,
  type Anchor,
  freeMatrix,
  hasImaginaryPart,
  isInLowerTriangle,
  mirror,
  scale,
  selfAdjointMatrix,
} from "../linear/affine.js";
import {
  constantTerm,
  merge,
  moved,
  newVariable,
  ONE,
  type Term,
  Terms,
  unknownOf,
  type Variable,
} from "../linear/terms.js";
import type { Entries, Implicit, Point } from "../linear/values.js";
import {
  arrayOf,
  evaluateAffine,
  evaluateConstant,
  factorAt,
  firstLookup,
  lookupIn,
  scaleEntries,
  sumOfTerms,
  termValue,
  valuesOf,
} from "../linear/values.js";
import { dualCone, dualEntry } from "./cones.js";
import type { Confinements } from "./confinements.js";
import { boundRows, findConfinements } from "./confinements.js";
import { unknownsOfFactor } from "./embedding.js";
import { compilePrimal } from "./primal.js";
import { type Compiled, type Multipliers, newProgram, type Program, withoutImages } from "./program.js";

interface ComplexTerms {
  re: Term[];
  im: Term[];
}

/** The Lagrangian, gathered by the unknown of the primal. Every list holds terms in the unknowns of the dual. */
class Lagrangian {
  /** −g + Σ (r / w) c, which the dual minimises. */
  readonly objective: Term[] = [];
  /** r / w. */
  readonly matrices = new Map<Variable, ComplexTerms>();
  readonly scalars = new Map<number, { unknown: Term; weight: number; offset: number; terms: Term[] }>();
  readonly #confinements: Confinements;

  constructor(confinements: Confinements) {
    this.#confinements = confinements;
    for (const variable of confinements.matrices.keys()) this.matrices.set(variable, { re: [], im: [] });
    for (const [key, { term, offset }] of confinements.bounds) {
      this.scalars.set(key, { unknown: term, weight: term.weight, offset, terms: [] });
    }
  }

  /** Adds the product of a term of the primal and a term of the dual. */
  add(primal: Term, dual: Term): void {
    const confinement = this.#confinements.matrices.get(primal.variable);
    if (primal.variable === ONE) this.objective.push(moved(dual, 0, -primal.weight));
    else if (confinement) this.#addToMatrix(confinement, primal, dual);
    else this.#addToScalar(primal, dual);
  }

  #addToScalar(primal: Term, dual: Term): void {
    const scalar = this.scalars.get(unknownOf(primal)) ?? { unknown: primal, weight: -1, offset: 0, terms: [] };
    this.scalars.set(unknownOf(primal), scalar);
    scalar.terms.push(moved(dual, 0, primal.weight / scalar.weight));
    if (scalar.offset !== 0) this.objective.push(moved(dual, 0, (primal.weight / scalar.weight) * scalar.offset));
  }

  /** An unknown off the diagonal stands in two entries, which share its coefficient. */
  #addToMatrix({ variable, weight, offset }: Anchor, { index, weight: coefficient }: Term, dual: Term): void {
    const across = mirror(index, offset.rows);
    const part = index >= across ? "re" : "im";
    const half = coefficient / weight / 2;
    const list = (this.matrices.get(variable) as ComplexTerms)[part];
    list.push(moved(dual, index, half), moved(dual, across, part === "re" ? half : -half));
    for (const constant of offset[part].entry(index)) this.objective.push(moved(dual, 0, 2 * half * constant.weight));
  }
}

/** Each cone of the dual holds the multiplier of the same one of the primal, and each block is minus that. */
interface Dual {
  program: Program;
  lagrangian: Lagrangian;
  /** The multiplier of a row of the primal is the sum of these terms. */
  rows: Term[][];
  /** The multiplier of each cone. */
  cones: Variable[];
}

function dualize(primal: Program, confinements: Confinements): Dual {
  const lagrangian = new Lagrangian(confinements);
  const dual: Dual = { program: newProgram(), lagrangian, rows: [], cones: [] };
  for (const term of primal.objective) lagrangian.add(term, constantTerm(0, 1));
  const nonNegative = dualizeRows(primal, confinements, dual);
  dualizeCones(primal, dual);
  const multipliers = dualizeBlocks(primal, confinements, lagrangian);
  for (const [variable, { block, offset }] of confinements.matrices) {
    const { re, im } = lagrangian.matrices.get(variable) as ComplexTerms;
    multipliers[block] = { rows: offset.rows, columns: offset.rows, re: Terms.of(re), im: Terms.of(im) };
  }
  for (const matrix of multipliers) dual.program.blocks.push({ matrix });
  for (const [key, scalar] of lagrangian.scalars) {
    const terms = merge(scalar.terms);
    const bound = confinements.bounds.get(key);
    dual.program.rows.push({ terms, isEquality: !bound });
    if (bound) dual.rows[bound.row] = terms.map((term) => moved(term, 0, -1));
  }
  for (const y of nonNegative) dual.program.rows.push({ terms: [moved(y, 0, -1)], isEquality: false });
  dual.program.objective = merge(lagrangian.objective);
  return dual;
}

/** Returns the multipliers that must not be negative. */
function dualizeRows({ rows }: Program, confinements: Confinements, dual: Dual): Term[] {
  const bounds = boundRows(confinements);
  const multipliers = freeMatrix(rows.length, 1).re;
  const signed: Term[] = [];
  for (const [i, { terms, isEquality }] of rows.entries()) {
    dual.rows.push(multipliers.entry(i));
    if (bounds.has(i)) continue;
    const [y] = dual.rows[i];
    for (const term of terms) dual.lagrangian.add(term, y);
    if (!isEquality) signed.push(y);
  }
  return signed;
}

function dualizeCones({ cones }: Program, dual: Dual): void {
  for (const cone of cones) {
    const variable = newVariable(cone.entries.length);
    const entries = cone.entries.map((terms, index) => {
      for (const term of terms) dual.lagrangian.add(term, { at: 0, variable, index, weight: -1 });
      return [{ at: 0, variable, index, weight: 1 }];
    });
    dual.cones.push(variable);
    dual.program.cones.push(dualCone({ ...cone, entries }));
  }
}

/** Returns minus the multiplier of each block, as a new variable. A confinement keeps its matrix, for the caller to replace. */
function dualizeBlocks({ blocks }: Program, confinements: Confinements, lagrangian: Lagrangian): Affine[] {
  return blocks.map(({ matrix }, index) => {
    if (matrix.anchor && confinements.matrices.get(matrix.anchor.variable)?.block === index) return matrix;
    const negated = selfAdjointMatrix(matrix.rows, hasImaginaryPart(matrix));
    for (const part of ["re", "im"] as const) {
      for (const term of matrix[part].all()) {
        for (const entry of negated[part].entry(term.at)) lagrangian.add(term, moved(entry, 0, -1));
      }
    }
    return negated;
  });
}

export function compileDual(program: Program): Compiled {
  const primal = withoutImages(program);
  const confinements = findConfinements(primal);
  const dual = dualize(primal, confinements);
  const { problem, recover, place } = compilePrimal(dual.program);
  return {
    problem,
    place: (point, multipliers) =>
      place(
        multipliers ? dualPoint(dual, confinements, multipliers) : new Map(),
        slacksOf(primal, confinements, dual, point),
      ),
    recover(x, plainMultipliers, one): { point: Point; multipliers: Multipliers } {
      const { point: y, multipliers: slacks } = recover(x, plainMultipliers, one);
      // A multiplier that the dual never mentions is zero.
      const lookup = lookupIn(y);
      const multipliers = {
        row: (i: number): number => sumOfTerms(dual.rows[i], lookup),
        cone: (c: number): Float64Array => arrayOf(lookup(dual.cones[c]), dual.cones[c]),
        block: (k: number): Entries => scaleEntries(evaluateAffine(dual.program.blocks[k].matrix, lookup), -1),
      };
      return { point: primalPoint(dual.lagrangian, confinements, slacks), multipliers };
    },
  };
}

/** The unknowns of the dual, from the multipliers that they stand for. */
function dualPoint(
  { program, rows, cones: variables }: Dual,
  confinements: Confinements,
  multipliers: Multipliers,
): Point {
  const point: Point = new Map();
  const bounds = boundRows(confinements);
  for (const [i, [y]] of rows.entries()) if (!bounds.has(i)) valuesOf(point, y.variable)[y.index] = multipliers.row(i);
  for (const [c, variable] of variables.entries()) point.set(variable, multipliers.cone(c));
  for (const [k, { matrix }] of program.blocks.entries()) {
    if (!matrix.anchor) continue;
    const { re, im } = multipliers.block(k);
    const values = valuesOf(point, matrix.anchor.variable);
    for (let at = 0; at < values.length; at++) values[at] = -(isInLowerTriangle(at, matrix.rows) ? re[at] : im[at]);
  }
  return point;
}

/** The multipliers of the dual, which are the slacks of the primal. */
function slacksOf(primal: Program, confinements: Confinements, { lagrangian }: Dual, point: Point): Multipliers {
  const lookup = lookupIn(point);
  const bounds = boundRows(confinements);
  const ofScalars = Array.from(
    lagrangian.scalars.values(),
    ({ unknown, weight, offset }) => termValue({ ...unknown, weight }, lookup) + offset,
  );
  const signed = primal.rows.filter((row, i) => !row.isEquality && !bounds.has(i));
  const values = ofScalars.concat(signed.map(({ terms }) => sumOfTerms(terms, lookup)));
  return {
    row: (i) => -values[i],
    cone: (c) =>
      tabulate(primal.cones[c].entries.length, (entry) => {
        const { source, factor } = dualEntry(primal.cones[c], entry);
        return sumOfTerms(primal.cones[c].entries[source], lookup) / factor;
      }),
    block: (k) => scaleEntries(evaluateAffine(primal.blocks[k].matrix, lookup), -1),
    factor: (k) => factorAt(scale(primal.blocks[k].matrix, -1), lookup),
  };
}

/** X = −(S + C) / w, entry by entry on demand, for a slack S that is known as a factor. */
function implicitVariable(slack: Factor, weight: number, offset: Affine): Implicit {
  const ofSlack = unknownsOfFactor(slack, offset.rows);
  if (offset.re === Terms.NONE && offset.im === Terms.NONE)
    return { at: (index) => -ofSlack(index) / weight, gram: { weight: -1 / weight, factor: slack } };
  const ofOffset = (index: number): number =>
    sumOfTerms(offset[isInLowerTriangle(index, offset.rows) ? "re" : "im"].entry(index), firstLookup);
  return { at: (index) => -(ofSlack(index) + ofOffset(index)) / weight };
}

/** x = −(s + c) / w. */
function primalPoint({ scalars }: Lagrangian, confinements: Confinements, slacks: Multipliers): Point {
  const point: Point = new Map([[ONE, Float64Array.of(1)]]);
  for (const [row, { unknown, weight, offset }] of Array.from(scalars.values()).entries()) {
    valuesOf(point, unknown.variable)[unknown.index] = -(slacks.row(row) + offset) / weight;
  }
  for (const [variable, { block, weight, offset }] of confinements.matrices) {
    const factor = slacks.factor?.(block);
    if (factor) {
      point.set(variable, implicitVariable(factor, weight, offset));
      continue;
    }
    const slack = slacks.block(block);
    const constant = evaluateConstant(offset);
    const values = valuesOf(point, variable);
    const size = offset.rows;
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const at = i * size + j;
        values[at] = -(j <= i ? slack.re[at] + constant.re[at] : slack.im[at] + constant.im[at]) / weight;
      }
    }
  }
  return point;
}
