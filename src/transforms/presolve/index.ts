import { componentsOf } from "../../form/components.js";
import type { AffineBlock, Form } from "../../form/form.js";
import { MEMORY_LIMIT } from "../../memory.js";
import { dropConstants } from "./constants.js";
import { dropDependentVariables } from "./dependent.js";
import { dropFlatCones } from "./faces/flat-cones.js";
import { dropForcedVariables } from "./faces/forcing.js";
import { dropRelaxedParts, turnFreeDirections } from "./faces/relaxed.js";
import { turnSingularBlocks } from "./faces/singular.js";
import { dropZeroDiagonals } from "./faces/zero-diagonal.js";
import { mergeParallelRows } from "./parallel.js";
import { chain, type Reduction } from "./reduction.js";
import { splitBlocks } from "./split.js";
import { dropUnusedVariables } from "./unused.js";

type Step = (form: Form) => Reduction | undefined;

/**
 * How far facial reduction goes: to the zero diagonal entries that are there at first, to every face that the pattern of
 * the data shows, or also to those that are not aligned with the axes.
 */
export type Faces = "none" | "first" | "pattern" | "all";

const PATTERN_STEPS = [dropZeroDiagonals, dropFlatCones, dropForcedVariables, dropRelaxedParts];
/** Each may make work for all the others. */
const FACE_STEPS: Record<Faces, Step[]> = {
  none: [],
  first: [dropZeroDiagonals, dropFlatCones],
  pattern: PATTERN_STEPS,
  all: [turnSingularBlocks, ...PATTERN_STEPS, turnFreeDirections],
};
/** The way back magnifies numbers at each face, so a longer chain could not be undone in floating point. */
const MOST_FACES = 60;

/** Each makes work only for those after it, so one pass is enough. */
const STEPS: Step[] = [splitBlocks, dropConstants, mergeParallelRows, dropUnusedVariables, dropDependentVariables];

/** The way back from a face works on full matrices, and a solve needs several for each connected part of a block. */
function fitsInFull(block: AffineBlock): boolean {
  const fits = (size: number, copies: number): boolean => 8 * copies * size * size <= MEMORY_LIMIT;
  return (
    fits(block.size, 4) || (fits(block.size, 1) && componentsOf(block, block.size).sizes.every((size) => fits(size, 4)))
  );
}

/** Facial reduction alone. Like `presolve`, it pauses after each step, and gives `original` itself where none applies. */
export function* reduceFaces(original: Form, faces: Faces): Generator<void, Required<Reduction>> {
  const applied: Reduction[] = [];
  const steps = original.blocks.every(fitsInFull) ? FACE_STEPS[faces] : [];
  for (let next = 0; next < steps.length && applied.length < MOST_FACES; ) {
    const reduction = steps[next](applied.at(-1)?.form ?? original);
    if (reduction) applied.push(reduction);
    next = reduction && faces !== "first" ? 0 : next + 1;
    yield;
  }
  return chain(original, applied);
}

/** Short of "pattern", no step shifts x or reads the objective on the way back, so each restores certificates too. */
export function* presolve(original: Form, faces: Faces = "first"): Generator<void, Required<Reduction>> {
  const applied: Reduction[] = [yield* reduceFaces(original, faces)];
  for (const step of STEPS) {
    const reduction = step(applied[applied.length - 1].form);
    if (reduction) applied.push(reduction);
    yield;
  }
  return chain(original, applied);
}
