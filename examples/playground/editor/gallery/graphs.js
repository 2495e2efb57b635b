// Lovász's number of a ring bounds its independent sets.
// For an odd n it is n cos(π/n) / (1 + cos(π/n)).
import { maximize, symmetric } from "semidef/model";

const n = 21;
const X = symmetric(n);
const edges = Array.from({ length: n }, (_, i) => X.at(i, (i + 1) % n).eq(0));

const { objective, value } = maximize(X.sum(), [X.succeq(0), X.trace().eq(1), edges]).solve();
console.log("Lovász number", objective);
console.log("X", value(X));
