// Correlations that were estimated pair by pair need not fit together.
// This finds the nearest matrix in which they do.
import { minimize, norm, symmetric } from "semidef/model";

const estimate = [
  [1, 1, 0],
  [1, 1, 1],
  [0, 1, 1],
];

const X = symmetric(3);
const unitDiagonal = [0, 1, 2].map((i) => X.at(i, i).eq(1));
const distance = norm(X.minus(estimate).flatten());

const { objective, value } = minimize(distance, [X.succeq(0), unitDiagonal]).solve();
console.log("Distance", objective);
console.log("Correlations", value(X));
