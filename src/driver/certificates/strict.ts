// Can the strict blocks hold strictly, while all else holds exactly? A point of a solve to some tolerance does not tell:
// after k steps of facial reduction, a violation of ε can explain a margin of ε^(2^−k) (Sturm). So this reduces faces until a
// point is inside all that is left, or until multipliers expose a strict block.

import type { Reading } from "../../cones/exact/piece.js";
import { diagonalOfMatrix } from "../../form/factor.js";
import { type Form, type Solution, withoutMultipliers } from "../../form/form.js";
import { adjointLines } from "../../form/lines.js";
import { concatenated } from "../../vectors.js";
import { isIllConditioned } from "../../verdict/certificate/conditioning.js";
import { isSound, REACH } from "../../verdict/certificate/evidence.js";
import { FARKAS, scaleMultipliers } from "../../verdict/certificate/farkas.js";
import { POLISHED, polish } from "../../verdict/certificate/polish.js";
import { withTraceBound } from "../../verdict/certificate/recession.js";
import { relax } from "../../verdict/certificate/relaxation.js";
import { ExactCone, firstBlock } from "../../verdict/strict/combination.js";
import { expose, isOfTau } from "../../verdict/strict/exposure.js";
import { type Face, faceOf, type Multipliers } from "../../verdict/strict/face.js";
import { atUnitScale, homogenized, sectionOf, withMargins, withoutTau } from "../../verdict/strict/homogeneous.js";
import { insideNear } from "../../verdict/strict/inside.js";
import { restrict } from "../../verdict/strict/restriction.js";
import { isRoundedProof } from "../../verdict/strict/rounded.js";
import { type Prepared, prepare } from "../prepared.js";
import type { Session, Stepping } from "../session.js";
import { enterDomain } from "../start.js";
import { canSearch, solveAuxiliary } from "./auxiliary.js";
import { DEEP, type Feasibility, FeasibilitySearch } from "./feasibility.js";

/** Each step lowers the dimension, and chains in real problems are short. */
const MOST_STEPS = 60;
/**
 * Without strict complementarity an error of δ in a solve leaves √δ or more in the multipliers. Each reading is
 * checked exactly, so a wrong one costs only time.
 */
const READINGS: Reading[] = [1e-4, 1e-2, 1e-6, 1e-3, 0.1].flatMap((cut) =>
  [1e-7, 1e-5, 1e-4, 1e-3, 1e-2, 0.03, 0.1].map((accuracy) => ({ cut, accuracy })),
);

/** A multiplier below this share of the largest is left over from the interior of its cone. */
const VANISHING = 1e-7;

export interface StrictQuestion {
  /** An item for each block. */
  isStrict: boolean[];
  /** The data have relative errors of ε times this. */
  condition: number;
  /** It spares the search where it is well inside. */
  guess: Float64Array | undefined;
}

export type Decision =
  | { inside: Float64Array }
  /** Where there are several steps, the multipliers are those of the first. */
  | { proof: Solution; steps: number }
  | undefined;

/** A cone that has shown no interior, with its deepest point and the multipliers of that, both equilibrated. */
interface Step {
  exact: ExactCone;
  prepared: Prepared;
  x: Float64Array;
  multipliers: Solution;
}

const traceOf = (blocks: Solution["blocks"]): number =>
  concatenated(blocks.map(diagonalOfMatrix)).reduce((sum, entry) => sum + entry, 0);

/** The deepest point of an equilibrated cone with bounded traces, and the multipliers where it is not deep. */
function* deepestPoint(
  cone: Form,
  condition: number,
  session: Session,
): Stepping<{ x: Float64Array; multipliers?: Solution } | undefined> {
  const relaxation = relax(withTraceBound(cone), new Float64Array(cone.variables));
  const reduced = yield* session.pace(prepare(relaxation.form, { faces: "none" }));
  if (!reduced || !canSearch(reduced.form)) return undefined;
  const start = reduced.reduce(withoutMultipliers(relaxation.form, relaxation.start)).x;
  let inside: Float64Array | undefined;
  const best = yield* solveAuxiliary(
    "strict point",
    reduced.form,
    start,
    session,
    ({ candidate: { x, residuals } }) => {
      if (-residuals.objective >= DEEP) inside = insideNear(cone, relaxation.pointOf(reduced.restoreX(x)), condition);
      return inside !== undefined;
    },
    Number.EPSILON * condition,
  );
  if (!best) return inside && { x: inside };
  const found = relaxation.solutionOf(reduced.restore(best.solution));
  return { x: found.x, multipliers: { ...found, inequalities: found.inequalities.slice(0, -1) } };
}

/** The first reading that is proved. Failing that, the first that is rational, which may hold but for rounding in the data. */
function* readFace(
  cone: ExactCone,
  multipliers: Multipliers,
): Generator<void, { face: Face; proof?: Solution } | undefined> {
  let first: Face | undefined;
  let last: string | undefined;
  for (const reading of READINGS) {
    const face = faceOf(cone.form, multipliers, reading);
    const key = face?.pieces.map(({ part, index, basis }) => [part, index, basis]).join(";");
    if (!face || !key || key === last) continue;
    const proof = expose(cone, face);
    if (typeof proof === "object") return { face, proof };
    first ??= face;
    last = key;
    if (proof === "too-costly") break;
    yield;
  }
  return first && { face: first };
}

/** A certificate that is exact for data within rounding of the cone's, where that much counts. */
function* roundedProof(
  form: Form,
  { isStrict, condition }: StrictQuestion,
  { exact, prepared, x, multipliers }: Step,
  session: Session,
): Stepping<Solution | undefined> {
  const margins = withMargins(prepared.form, isStrict);
  const polished = yield* session.follow(polish(FARKAS, margins, multipliers));
  const balanced = polished ?? FARKAS.clean(margins, multipliers, VANISHING);
  const isAtRounding = (own: Solution): boolean => {
    const { residual, value, backwardError } = FARKAS.weigh(margins, own);
    return Math.min(backwardError, residual / traceOf(own.blocks)) <= POLISHED * condition && REACH * residual <= value;
  };
  if (![multipliers, balanced].some(isAtRounding)) return undefined;
  if (!polished && isIllConditioned(margins, FARKAS.supportOf(margins, balanced), POLISHED)) return undefined;
  const own = prepared.restore(balanced);
  const affine = { ...form, maps: [] };
  const stated = withoutTau(affine, own);
  // Constants that take part must leave a contradiction that rounding cannot explain.
  const hasConstants = adjointLines(affine, stated).terms[form.variables] > 0;
  const counts = hasConstants
    ? isSound(FARKAS.weigh(affine, stated))
    : isRoundedProof(exact, prepared.form, x, { own, balanced }, condition);
  return counts ? own : undefined;
}

/** A point inside the maps as well, on the face that `inside` is inside of. */
function* withMaps(
  maps: Form["maps"],
  cone: Form,
  pointNear: (guess: Float64Array) => Float64Array | undefined,
  inside: Float64Array,
  session: Session,
): Stepping<{ point?: Float64Array | undefined; farkas?: Solution | undefined }> {
  const section = sectionOf(cone, maps);
  const start = yield* enterDomain(section, inside, session);
  const search = start && (yield* FeasibilitySearch.open(section, {}, (solution) => solution, session));
  const { point, isInterior, farkas } = search ? yield* search.decide(start) : ({} as Feasibility);
  return { point: isInterior && point ? pointNear(point) : undefined, farkas };
}

export function* decideStrict(form: Form, question: StrictQuestion, session: Session): Stepping<Decision> {
  const { isStrict, condition, guess } = question;
  const infeasible = (multipliers: Solution, steps: number): Decision => {
    const total = multipliers.inequalities[0] + traceOf(multipliers.blocks.filter((_, b) => isStrict[b]));
    return { proof: withoutTau(form, scaleMultipliers(steps > 1 ? 1 : 1 / total, multipliers)), steps };
  };
  let cone = homogenized(form);
  let strict = isStrict;
  let isExact = true;
  let firstProof: Solution | undefined;
  let first: Step | undefined;
  for (let step = 1; step <= MOST_STEPS; step++) {
    const prepared = yield* session.pace(prepare(cone, { scaling: { isFitted: true } }));
    if (!prepared) return undefined;
    // In the units of `cone`, with τ = 1.
    const pointNear = (near: Float64Array): Float64Array | undefined => {
      const x = insideNear(prepared.form, prepared.reduce(withoutMultipliers(cone, near)).x, condition);
      return x && atUnitScale(prepared.restoreX(x));
    };
    const tried = step === 1 && guess && pointNear(concatenated([guess, Float64Array.of(1)]));
    if (tried && form.maps.length === 0) return { inside: tried.subarray(0, -1) };
    const deepest = yield* deepestPoint(prepared.form, condition, session);
    const inside = deepest && pointNear(prepared.restoreX(deepest.x));
    if (inside) {
      const { point, farkas } =
        form.maps.length > 0 ? yield* withMaps(form.maps, cone, pointNear, inside, session) : { point: inside };
      if (farkas && isExact) return { proof: withoutTau(form, firstProof ?? farkas), steps: step };
      return point && { inside: point.subarray(0, -1) };
    }
    const balanced = deepest?.multipliers;
    const exact = ExactCone.of(cone);
    if (!deepest || !balanced || !exact) break;
    first ??= { exact, prepared, x: deepest.x, multipliers: balanced };
    const found = yield* session.pace(readFace(exact, { own: prepared.restore(balanced), balanced }));
    if (!found) break;
    firstProof ??= found.proof;
    isExact &&= found.proof !== undefined;
    if (found.face.pieces.some((piece) => isOfTau(piece) || strict[piece.part - firstBlock(cone)])) {
      if (isExact) return infeasible(firstProof as Solution, step);
      break;
    }
    const restricted = restrict(exact, found.face);
    const before = strict;
    strict = restricted.blocks.map((b) => before[b]);
    cone = restricted.cone;
    isExact &&= restricted.isExact;
  }
  const proof = first && (yield* roundedProof(form, question, first, session));
  return proof && infeasible(proof, 1);
}
