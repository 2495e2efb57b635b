// (x − 1e8 + 1)² + (x − 1e8 − 1)² is at least 2. Expanded, its terms cancel to the last digit.
import { minimize, scalar, stack, sumSquares } from "semidef/model";
import { assertOptimum } from "../support/checks.mjs";

const x = scalar();
const cost = sumSquares(stack([x.minus(1e8 - 1), x.minus(1e8 + 1)]));

assertOptimum(minimize(cost).solve(), 2);
