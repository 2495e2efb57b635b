export { freePolynomial, indeterminates, type Polynomial } from "./polynomial.js";
export { type GramBlock, isSumOfSquares, type SumOfSquares, type SumOfSquaresOptions } from "./squares.js";
