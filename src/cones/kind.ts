// All that the solver asks of a kind of cone. `y` is the multipliers of a whole batch, and `cone` an index within it.

import type { ConeBatch } from "../form/cones.js";
import type { AffineBlock, AffineRows, Form } from "../form/form.js";
import type { WeightedRows } from "../newton/structure.js";
import type { Workspace } from "../wasm/workspace.js";
import type { Cone } from "./cone.js";
import type { ComputedMultipliers, Piece, Reading } from "./exact/piece.js";
import type { Note } from "./matrix/violation.js";

export interface ConeKind extends Arithmetic, Magnitudes, Units, Faces, Certificates {}

interface Arithmetic {
  /** The batch `form.cones[index]`, as the methods see it. */
  load(workspace: Workspace, form: Form, index: number): Cone;
  /** The rows whose weighted outer products that adds to a Newton matrix. */
  weightedRows(batch: ConeBatch): WeightedRows[];
  /** The point that stands for the identity. */
  unit(batch: ConeBatch): Float64Array;
  /** What each row counts for in the product with a multiplier. Absent for 1. */
  productWeights?(batch: ConeBatch): Float64Array;
}

/** A line is what has a unit of its own, and is judged against its own terms. It is a row, unless the kind has an outline. */
interface Magnitudes {
  /** For cones that are measured and scaled as a block is. The lines are that block's diagonal positions. */
  outline?: {
    block(batch: ConeBatch, variables: number): AffineBlock;
    diagonal(batch: ConeBatch, y: Float64Array): Float64Array;
  };
  /** What a small motion within the dual cone can change each multiplier by, as a share of that motion. Absent for |y|. */
  multiplierSizes?(batch: ConeBatch, y: Float64Array): Float64Array;
}

/** A change of units that keeps the cones. */
export interface ConeUnits {
  /** One for each row. */
  factors: Float64Array;
  /** A linear map of the rows that follows the factors. */
  shear?: {
    amounts: Float64Array;
    rows(rows: AffineRows, amounts: Float64Array): AffineRows;
    /** With sign 1, from the multipliers of the mapped rows to those of the others. */
    multipliers(y: Float64Array, amounts: Float64Array, sign: 1 | -1): Float64Array;
  };
}

/** `lines` has a number for each line of the batch. */
interface Units {
  /** Changes the factors of lines that cannot be scaled freely, so that they follow the others. */
  tie?(batch: ConeBatch, lines: Float64Array): void;
  /** Makes the largest entry of each such line count for the lines that it follows. */
  tieLargest?(batch: ConeBatch, lines: Float64Array): void;
  /** Changes the factors of lines and variables whose size the cones themselves tell, where the rest of x has that `size`. */
  pin?(batch: ConeBatch, lines: Float64Array, columns: Float64Array, size: number): void;
  /** From tied factors that are powers of two. */
  units(batch: ConeBatch, lines: Float64Array): ConeUnits;
}

/** What becomes of a row: nothing, row = 0, row ≤ 0, or −row ≤ 0. */
export type Fate = "dropped" | "equal" | "below" | "above";

interface Faces {
  /** The rows that the cones make non-positive, each by itself. */
  signedRows(batch: ConeBatch): number[];
  /** Whether a cone that has no variables holds. Absent where it is left to `fatesOf`. */
  holdsAsConstant?(batch: ConeBatch, cone: number): boolean;
  /** For a cone whose zero rows make it come down to linear rows. Undefined for any other. */
  fatesOf(batch: ConeBatch, cone: number): Fate[] | undefined;
  /** Sets the multipliers of its dropped rows, which nothing else sees, so that its own are in the dual cone. */
  complete(batch: ConeBatch, cone: number, fates: Fate[], y: Float64Array): void;
  /** The face that computed multipliers expose, where the batch is that `part`. Undefined where it is not rational. */
  exposedFace(
    batch: ConeBatch,
    cone: number,
    part: number,
    y: ComputedMultipliers<Float64Array>,
    reading: Reading,
  ): Piece[] | undefined;
}

export interface Interval {
  lower: number;
  upper: number;
}

interface Certificates {
  /** How far y is outside the dual cones, as a share of its own sizes. */
  dualViolation(batch: ConeBatch, y: Float64Array): number;
  /** y with zeros for what is below the threshold, and still in the dual cones. */
  clean(batch: ConeBatch, y: Float64Array, threshold: number): Float64Array;
  /** Notes how far `slack` is outside the cones, as a share of the `terms` that each entry is a sum of, and their size. */
  weighRay(batch: ConeBatch, slack: Float64Array, terms: Float64Array, note: Note): void;
  /** Whether every point within those intervals is strictly inside, with all rounding accounted for. */
  isProvedInside(batch: ConeBatch, cone: number, entries: Interval[]): boolean;
}
