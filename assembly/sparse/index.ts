export { sparseAnalyze, sparseAnalyzeScratch } from "./analysis";
export { sparseSolveColumns, sparseSolveColumnsScratch } from "./columns";
export { sparseFactor, sparseLogDeterminant } from "./factor";
export { sparseInverse, sparseInverseScratch } from "./inverse";
export { sparseInverseOnPattern } from "./selected";
export { sparseFactorSigned } from "./signed";
export {
  sparsePencilScratch,
  sparsePencilSmallestEigenvalue,
  sparseResidual,
  sparseSolveLower,
  sparseSolveLowerTransposed,
} from "./solve";
export { sparseLayOut } from "./structure";
