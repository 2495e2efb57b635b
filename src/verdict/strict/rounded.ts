// When multipliers that hold to rounding show that strict blocks cannot hold. Exact arithmetic cannot check them on an
// irrational face, such as the unstable subspace of a plant.

import { echelonBasis } from "../../cones/exact/rational.js";
import { blockAt } from "../../form/adjoint.js";
import { diagonalOfMatrix } from "../../form/factor.js";
import type { Form } from "../../form/form.js";
import { indicesWhere } from "../../transforms/presolve/reduction.js";
import { largest, scaled, sum } from "../../vectors.js";
import { eigenvalues } from "../../wasm/eigen.js";
import { denseOf } from "../../wasm/factored.js";
import { POLISHED } from "../certificate/polish.js";
import type { ExactCone } from "./combination.js";
import { expose } from "./exposure.js";
import { faceOf, type Multipliers } from "./face.js";

/** A pivot below this share of the largest multiplier counts as zero. */
const SINGULAR = 1e-9;
/**
 * A feasible cone whose margin is below rounding has such multipliers too, but there the least eigenvalue of Y + S is at
 * most about ∛ε = 6e-6: a stable Jordan block at −a leaves a margin of a³, and that eigenvalue is a.
 */
const COMPLEMENTARY = 1e-4;

/** Whether a semidefinite matrix is singular on the indices where it is not zero. */
function hasObliqueRange(matrix: Float64Array): boolean {
  const diagonal = diagonalOfMatrix(matrix);
  const rank = echelonBasis(matrix, diagonal.map(Math.sqrt), SINGULAR).size;
  return rank < diagonal.filter((entry) => entry > 0).length;
}

const normalized = (matrices: Float64Array[]): Float64Array[] => {
  const size = matrices.reduce((most, matrix) => Math.max(most, largest(matrix)), 0);
  return matrices.map((matrix) => scaled(1 / (size || 1), matrix));
};

/** `balanced` is the equilibrated cone, and `x` the point of it that goes with the multipliers. The data have relative errors of ε × `condition`. */
export function isRoundedProof(
  cone: ExactCone,
  balanced: Form,
  x: Float64Array,
  multipliers: Multipliers,
  condition: number,
): boolean {
  const duals = normalized(multipliers.balanced.blocks.map(denseOf));
  const oblique = indicesWhere(duals.length, (b) => hasObliqueRange(duals[b]));
  if (oblique.length === 0) {
    const face = faceOf(cone.form, multipliers, { cut: POLISHED, accuracy: POLISHED });
    return face !== undefined && expose(cone, face) !== "refuted";
  }
  const values = normalized(balanced.blocks.map((block) => blockAt(block, x)));
  const least = COMPLEMENTARY * Math.cbrt(condition);
  return oblique.some((b) => eigenvalues(balanced.blocks[b].size, sum(duals[b], -1, values[b]))[0] >= least);
}
