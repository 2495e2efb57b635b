export { block, constant, identity, stack, sum } from "./compose.js";
export type { Expression } from "./expression.js";
export { entropy, largestEigenvalue, log, logDet, norm, square, sumSquares } from "./functions.js";
export { type Model, type ModelOptions, maximize, minimize } from "./model.js";
export type { Field, Shape } from "./node.js";
export type { Constraint } from "./relation.js";
export type { Solution } from "./solution.js";
export type { Complex, Constant, Operand, Value } from "./types.js";
export { hermitian, matrix, scalar, symmetric, vector } from "./variables.js";
