export { nonSymmetricIsInside, nonSymmetricShifts, nonSymmetricStep } from "./boundary";
export { nonSymmetricCentrality, nonSymmetricScale, nonSymmetricTarget } from "./scaling";
export { nonSymmetricAdvance, nonSymmetricBegin, nonSymmetricSmoothed, nonSymmetricSmoothedHessian } from "./smoothing";
export { nonSymmetricCombine, nonSymmetricTimes, nonSymmetricTriangulate } from "./triangle";
