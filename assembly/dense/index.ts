export { cholesky } from "./cholesky";
export { invertFromCholesky } from "./inverse";
export { multiply, multiplyLower } from "./product";
export { repeatTile } from "./tile";
export { mirrorLower } from "./transpose";
export { solveLower, solveLowerTransposed, solveRowsLower } from "./triangular";
export { axpy, dot, scaleInto } from "./vector";
