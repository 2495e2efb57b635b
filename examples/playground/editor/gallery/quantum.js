// A state with a positive partial transpose, as every separable one
// has, overlaps a maximally entangled state by at most 1/d.
import { hermitian, identity, maximize, partialTranspose } from "semidef/model";

const d = 3;
const ket = identity(d).reshape(d * d, 1);
const bell = ket.times(ket.T).times(1 / d);

const rho = hermitian(d * d);
const { objective, value } = maximize(rho.inner(bell), [
  rho.succeq(0),
  rho.trace().eq(1),
  partialTranspose(rho, [d, d], 1).succeq(0),
]).solve();
console.log("Largest overlap", objective);
console.log("The state", value(rho).re);
