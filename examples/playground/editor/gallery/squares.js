// The minimum of x⁴ + y⁴ − 4xy is −2: it is the most that can be
// taken from the polynomial while it stays a sum of squares.
import { maximize, scalar } from "semidef/model";
import { indeterminates, isSumOfSquares } from "semidef/polynomial";

const [x, y] = indeterminates(2);
const p = x.power(4).plus(y.power(4)).minus(x.times(y).times(4));

const bound = scalar();
const proof = isSumOfSquares(p.minus(bound));
console.log("Lower bound", maximize(bound, proof.constraints).solve().objective);
