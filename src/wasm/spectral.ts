import type { Cone, ConeMatrix, Spectrum } from "./cone.js";

/** The kernels' number for u log u. Numbers 1 to 7 are the paper's θ1 to θ7. */
export const ENTROPY = 8;

/** The change of a function along a line that the search needs to know about. */
export interface Line {
  /** The derivative at 0. */
  slope: number;
  /** The rounding error of a value. */
  noise: number;
}

/** Σ θ(u_i). Infinity outside the domain. */
export function thetaSum(cone: Cone, theta: number, spectrum: Spectrum): number {
  return cone.workspace.kernels.thetaSum(theta, cone.order, spectrum);
}

export function thetaDerivatives(cone: Cone, theta: number, spectrum: Spectrum, out: Spectrum): void {
  cone.workspace.kernels.thetaDerivatives(theta, cone.order, spectrum, out);
}

/** The divided differences of θ'. */
export function thetaDifferences(cone: Cone, theta: number, spectrum: Spectrum, out: ConeMatrix): void {
  cone.workspace.kernels.thetaDifferences(cone.pointer, theta, spectrum, out);
}

/** The same, from θ' and θ'' at each eigenvalue. */
export function tabulatedDifferences(
  cone: Cone,
  spectrum: Spectrum,
  first: Spectrum,
  second: Spectrum,
  out: ConeMatrix,
): void {
  cone.workspace.kernels.tabulatedDifferences(cone.pointer, spectrum, first, second, out);
}

/** out_ab += scale·v_a·v_b. */
export function addOuterProduct(cone: Cone, scale: number, v: Spectrum, out: ConeMatrix): void {
  cone.workspace.kernels.addOuterProduct(cone.pointer, scale, v, out);
}

/** A step that nearly minimises linear·t + ½ quadratic·t² + Ψθ(U + tE), or 0. Runs whole inside WASM. */
export function searchAffine(
  cone: Cone,
  theta: number,
  u: ConeMatrix,
  e: ConeMatrix,
  line: Line & { linear: number; quadratic: number },
): number {
  const { kernels } = cone.workspace;
  const scratch = cone.workspace.scratch(kernels.lineSearchScratch(cone.pointer));
  return kernels.lineSearch(cone.pointer, theta, u, e, line.linear, line.quadratic, line.slope, line.noise, scratch);
}

/** The same search on any convex function, given by its change from 0 to t. */
export function searchAlong(cone: Cone, line: Line, change: (step: number) => number): number {
  const { kernels } = cone.workspace;
  kernels.searchBegin(line.slope, line.noise);
  for (let step = 1; step > 0; ) step = kernels.searchNext(change(step));
  return kernels.searchBest();
}
