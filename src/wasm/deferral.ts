// An operator's terms of a Newton matrix, as products. Each takes a few matrix products, however many variables there are.
import { scaled } from "../vectors.js";
import type { ConeElement, Spectrum } from "./elements.js";
import type { Operator } from "./operator.js";
import type { Deferred } from "./rows.js";

/** A 1 × 1 block adds an outer product, which no diagonal is like, so that is handed over as it is and taken out of `weights`. */
function takeOuterProducts(
  operator: Operator,
  deferred: Deferred,
  weights: ConeElement,
  weightOf: (block: number) => number,
): void {
  const { shape } = operator;
  const { workspace } = shape;
  for (const [b, size] of shape.sizes.entries()) {
    if (size > 1 || operator.coefficientCount(b) < 2) continue;
    workspace.scoped(() => {
      const unit = shape.element();
      workspace.write(shape.block(unit, b), [Math.sqrt(weightOf(b))]);
      deferred.addOuter(operator.adjoint(unit).subarray(0, -1));
    });
    workspace.write(shape.block(weights, b), [0]);
  }
}

function diagonalOf(
  { shape: { workspace }, variables, pointer }: Operator,
  scale: number,
  u: ConeElement,
  v: ConeElement,
): Float64Array {
  return workspace.collect(variables, (out) => workspace.kernels.addProductDiagonal(pointer, scale, u, v, out));
}

/** As `Operator.addProducts`, for symmetric U and V, and an operator with no rows or no blocks. */
export function deferProducts(
  operator: Operator,
  deferred: Deferred,
  scale: number,
  u: ConeElement,
  v: ConeElement,
): void {
  const { shape } = operator;
  if (shape.sizes.length === 0) return;
  const [left, right, image, product] = [u, v, u, u].map((a) => deferred.keep(a, shape.length));
  takeOuterProducts(operator, deferred, left, (b) => scale * shape.blockDot(u, v, b));
  deferred.add({
    diagonal: diagonalOf(operator, scale, left, right),
    times(h): Float64Array {
      operator.apply(h, 0, image);
      shape.multiply(scale, image, right, 0, product);
      return operator.adjointOfProduct(left, product);
    },
  });
}

/** As `Operator.addGram`. For the diagonal, each weight is taken as the geometric mean of its two on the diagonal. */
export function deferGram(
  operator: Operator,
  deferred: Deferred,
  scale: number,
  vectors: ConeElement,
  weights: ConeElement,
): void {
  const { shape } = operator;
  if (shape.sizes.length === 0) return;
  const [basis, own, image] = [vectors, weights, weights].map((a) => deferred.keep(a, shape.length));
  takeOuterProducts(operator, deferred, own, (b) => scale * shape.readBlock(weights, b)[0]);
  const roots = shape.diagonalOf(own).map(Math.sqrt);
  shape.workspace.scoped(() => shape.compose(basis, shape.workspace.store(roots) as Spectrum, image));
  deferred.add({
    diagonal: diagonalOf(operator, scale, image, image),
    times(h): Float64Array {
      operator.apply(scaled(scale, h), 0, image);
      shape.weigh(basis, own, image, image);
      return operator.adjoint(image).subarray(0, -1);
    },
  });
}
