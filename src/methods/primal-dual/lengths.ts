import type { Lengths } from "../../cones/cone.js";
import { WARY_SHARE } from "../method.js";

/** Where the boundary is far, a step goes this share of the way to it. */
const BOLD_SHARE = 0.99;
/** Near the end the predictor all but solves the problem, and a step may go this near. */
const BOLDEST_SHARE = 0.9999;
/** It stops short of the boundary by this many times the share of μ that the predictor leaves. */
const BOUNDARY_MARGIN = 0.1;

export function within(boundary: Lengths, share: number): Lengths {
  return { primal: Math.min(1, share * boundary.primal), dual: Math.min(1, share * boundary.dual) };
}

/** The fraction-to-the-boundary rule. `muShare` is the share of μ that the predictor leaves. */
export function stepLengths(boundary: Lengths, muShare: number): Lengths {
  const reach = Math.min(1, boundary.primal, boundary.dual);
  const byReach = WARY_SHARE + (BOLD_SHARE - WARY_SHARE) * reach;
  return within(boundary, Math.max(byReach, Math.min(BOLDEST_SHARE, 1 - BOUNDARY_MARGIN * muShare)));
}
