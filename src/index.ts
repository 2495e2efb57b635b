export { SemidefError } from "./error.js";
export type { Method, Options, Schedule, Theta, ThetaName } from "./input/options.js";
export type { Certificate, Errors, Iterate, Multiplier, Progress, Result, Run, Status } from "./input/result.js";
export type {
  AffineMatrix,
  Constraint,
  ConvexFunction,
  DenseMatrix,
  FactoredMatrix,
  Matrix,
  Objective,
  Problem,
  SparseMatrix,
  SparseRows,
  SpectralTerm,
  Vector,
} from "./input/types.js";
export { iterate, solve, solveAsync } from "./solve.js";
export { proveFeasible } from "./verdict/proof.js";
export { useKernels } from "./wasm/module.js";
