// The domains of terms. A plain problem states them closed, or not at all, while log x and 1/x need x > 0.

import { diagonalOfMatrix } from "../form/factor.js";
import type { Errors } from "../input/result.js";
import { largest } from "../vectors.js";
import { isAtom, withAtomValues } from "./atoms/atom.js";
import { scalarOf } from "./compile/cones.js";
import type { Block, Cone, Program, SpectralPart } from "./compile/program.js";
import type { Side } from "./compile/sides.js";
import type { Affine } from "./linear/affine.js";
import { scale, termsWith } from "./linear/affine.js";
import { eigenvaluesOf } from "./linear/numeric.js";
import { ATOMS, constantTerm, ONE, type Term, unknownOf } from "./linear/terms.js";
import type { Point } from "./linear/values.js";
import { evaluateAffine, lookupIn, termValue } from "./linear/values.js";

const isOpen = ({ kind, exponent = 0 }: SpectralPart): boolean =>
  kind === "negative-log-det" || kind === "negative-log" || exponent < 0;

const positiveScalars = ({ cones }: Program): (readonly Term[])[] =>
  cones.flatMap(({ entries, positive }) => (positive === undefined ? [] : [entries[positive]]));

const definiteMatrices = ({ spectral, blocks }: Program): Affine[] =>
  [...spectral, ...blocks.map(({ curve }) => curve)].flatMap((part) => (part && isOpen(part) ? [part.argument] : []));

/** The program with a block for each domain that it does not state, which is strict where that is open. */
export function withDomains(program: Program): Program {
  const closed = program.spectral.flatMap((part) => (isOpen(part) ? [] : [part.argument, part.reference ?? []].flat()));
  const open = [...positiveScalars(program).map(scalarOf), ...definiteMatrices(program)];
  if (open.length + closed.length === 0) return program;
  const blocksOf = (matrices: Affine[], isStrict: boolean): Block[] =>
    matrices.map((matrix) => ({ matrix: scale(matrix, -1), isStrict }));
  return { ...program, blocks: program.blocks.concat(blocksOf(open, true), blocksOf(closed, false)) };
}

/**
 * Where a term's variable t stands in no other constraint, its cone says only u > 0, as t ≤ log u does, and `stated` has a
 * block for that. The cone is thin where u is tiny, so |t| ≤ 1 takes its place.
 */
export function withoutIdleCones(stated: Program): Program {
  const { rows, cones, blocks } = stated;
  const matrices = blocks.flatMap(({ matrix, curve }) =>
    [matrix, curve?.argument ?? [], curve?.reference ?? []].flat(),
  );
  const lists = [rows.map(({ terms }) => terms), cones.flatMap(({ entries }) => entries)].flat();
  const uses = new Map<number, number>();
  for (const list of lists.concat(matrices.flatMap((matrix) => termsWith(matrix, ATOMS))))
    for (const term of list) {
      if (isAtom(term.variable)) uses.set(unknownOf(term), (uses.get(unknownOf(term)) ?? 0) + 1);
      else if (term.variable.contents & ATOMS) return stated;
    }
  const isFree = (terms: readonly Term[]): boolean => terms.some((term) => uses.get(unknownOf(term)) === 1);
  const detached = (cone: Cone): Cone => {
    const free = cone.positive === undefined ? undefined : cone.entries.find(isFree);
    return free ? { kind: "second-order", entries: [[constantTerm(0, 1)], free, []] } : cone;
  };
  return { ...stated, cones: cones.map(detached) };
}

/** A lower bound on the least eigenvalue of any argument that must be positive, over 1 + the size of that argument. */
export function domainMargin(program: Program, point: Point): number {
  const lookup = withAtomValues(lookupIn(new Map([...program.given, ...point])));
  const ofScalar = (terms: readonly Term[]): number => {
    const values = terms.map((term) => termValue(term, lookup));
    return (
      values.reduce((total, value) => total + value, 0) / values.reduce((size, value) => size + Math.abs(value), 1)
    );
  };
  const ofMatrix = (matrix: Affine): number => {
    if (matrix.rows === 1) return ofScalar(matrix.re.all());
    // λ_min(M) ≥ λ_min(D⁻¹MD⁻¹) × min D², for D² = diag M. That keeps the sign where M is graded.
    const values = evaluateAffine(matrix, lookup);
    const diagonal = diagonalOfMatrix(values.re);
    const least = diagonal.reduce((a, b) => Math.min(a, b));
    const roots = diagonal.map(Math.sqrt);
    const balance = (entry: number, at: number): number =>
      entry / roots[at % roots.length] / roots[Math.floor(at / roots.length)];
    const share =
      least > 0 ? eigenvaluesOf({ ...values, re: values.re.map(balance), im: values.im.map(balance) })[0] : 1;
    return (share * least) / (1 + largest(diagonal));
  };
  const margins = [...positiveScalars(program).map(ofScalar), ...definiteMatrices(program).map(ofMatrix)];
  return margins.reduce((least, margin) => Math.min(least, margin), Infinity);
}

/** The margin that the violation δ of a constraint could explain: x² ≤ δ leaves √δ, and a coefficient of 0.01 ten times that. */
export function explicableMargin({ rows, cones, blocks }: Program, { isDualized }: Side, errors: Errors): number {
  const lists = [
    ...rows.map(({ terms }) => terms),
    ...cones.flatMap(({ entries }) => entries),
    ...blocks.map(({ matrix }) => (matrix.anchor?.offset ?? matrix).re.all()),
  ];
  let constant = 0;
  for (const list of lists)
    for (const { variable, weight } of list) if (variable === ONE) constant = Math.max(constant, Math.abs(weight));
  // The DIMACS errors are relative to 1 + the largest constant.
  const error = isDualized ? Math.max(errors.stationarity, errors.multiplierCone) : errors.feasibility;
  return 10 * Math.sqrt((error + Number.EPSILON) * (1 + constant));
}
