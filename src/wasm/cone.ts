import type { Kernels, Pointer, Workspace } from "./workspace.js";

/** A block-diagonal matrix in a workspace, in the shape of the cone that made it. */
export type ConeMatrix = Pointer & { readonly kind: "matrix" };
/** One number for each eigenvalue of such a matrix. */
export type Spectrum = Pointer & { readonly kind: "spectrum" };

/** Block-diagonal symmetric matrices of one shape: `diagonal` entries, and then full blocks of the given `sizes`. */
export class Cone {
  /** The number of doubles in a matrix. */
  readonly length: number;
  /** The number of eigenvalues of a matrix. */
  readonly order: number;
  readonly largestBlock: number;
  readonly pointer: Pointer;
  private readonly offsets: number[] = [];
  private readonly kernels: Kernels;

  constructor(
    readonly workspace: Workspace,
    readonly diagonal: number,
    readonly sizes: readonly number[],
  ) {
    this.kernels = workspace.kernels;
    this.pointer = workspace.storeInts([diagonal, sizes.length].concat(sizes));
    this.length = diagonal;
    this.order = diagonal;
    this.largestBlock = 0;
    for (const size of sizes) {
      this.offsets.push(this.length);
      this.length += size * size;
      this.order += size;
      this.largestBlock = Math.max(this.largestBlock, size);
    }
  }

  /** A new zero matrix. */
  matrix(): ConeMatrix {
    return this.workspace.allocate(this.length) as ConeMatrix;
  }

  spectrum(): Spectrum {
    return this.workspace.allocate(this.order) as Spectrum;
  }

  /** One block of `a`, as a matrix of a cone that has only such a block. */
  block(a: ConeMatrix, index: number): ConeMatrix {
    return (a + 8 * this.offsets[index]) as ConeMatrix;
  }

  /** The numbers themselves, good until the next use of the workspace. */
  entries(a: ConeMatrix): Float64Array {
    return this.workspace.view(a, this.length);
  }

  values(spectrum: Spectrum): Float64Array {
    return this.workspace.view(spectrum, this.order);
  }

  readDiagonal(a: ConeMatrix): Float64Array {
    return this.workspace.read(a, this.diagonal);
  }

  readBlock(a: ConeMatrix, index: number): Float64Array {
    return this.workspace.read(this.block(a, index), this.sizes[index] ** 2);
  }

  write(a: ConeMatrix, diagonal: Float64Array, blocks: Float64Array[]): void {
    this.workspace.write(a, diagonal);
    for (let b = 0; b < blocks.length; b++) this.workspace.write(this.block(a, b), blocks[b]);
  }

  clear(a: ConeMatrix): void {
    this.kernels.clear(this.length, a);
  }

  /** out = factor·A. */
  scale(factor: number, a: ConeMatrix, out: ConeMatrix): void {
    this.kernels.scaleInto(this.length, factor, a, out);
  }

  /** out = alpha·A + beta·B. */
  combine(alpha: number, a: ConeMatrix, beta: number, b: ConeMatrix, out: ConeMatrix): void {
    this.kernels.coneCombine(this.length, alpha, a, beta, b, out);
  }

  /** C = alpha·A·B + beta·C. Cheap where A is sparse. */
  multiply(alpha: number, a: ConeMatrix, b: ConeMatrix, beta: number, c: ConeMatrix): void {
    this.kernels.coneMultiply(this.pointer, alpha, a, b, beta, c);
  }

  symmetrize(a: ConeMatrix): void {
    this.kernels.coneSymmetrize(this.pointer, a);
  }

  /** A += shift·diag(weights), or shift·I. */
  addDiagonal(a: ConeMatrix, shift: number, weights?: Spectrum): void {
    this.kernels.coneAddDiagonal(this.pointer, a, shift, weights ?? 0);
  }

  /** Over the diagonal part and the first `blocks`. */
  dot(a: ConeMatrix, b: ConeMatrix, blocks: number = this.sizes.length): number {
    return this.kernels.dot(this.offsets[blocks] ?? this.length, a, b);
  }

  blockDot(a: ConeMatrix, b: ConeMatrix, index: number): number {
    return this.kernels.dot(this.sizes[index] ** 2, this.block(a, index), this.block(b, index));
  }

  /** The diagonal of the whole matrix. */
  diagonalOf(a: ConeMatrix): Float64Array {
    const [entries, result] = [this.entries(a), new Float64Array(this.order)];
    result.set(entries.subarray(0, this.diagonal));
    for (let b = 0, next = this.diagonal; b < this.sizes.length; b++)
      for (let i = 0; i < this.sizes[b]; i++) result[next++] = entries[this.offsets[b] + i * (this.sizes[b] + 1)];
    return result;
  }

  /** out = DAD, for a diagonal D. */
  congruence(diagonal: Float64Array, a: ConeMatrix, out: ConeMatrix): void {
    const [from, to] = [this.entries(a), this.entries(out)];
    let at = 0;
    for (; at < this.diagonal; at++) to[at] = from[at] * diagonal[at] * diagonal[at];
    for (let b = 0, first = at; b < this.sizes.length; first += this.sizes[b++]) {
      const end = first + this.sizes[b];
      for (let i = first; i < end; i++)
        for (let j = first; j < end; j++, at++) to[at] = from[at] * diagonal[i] * diagonal[j];
    }
  }

  trace(a: ConeMatrix): number {
    return this.kernels.coneTrace(this.pointer, a);
  }

  largestEntry(a: ConeMatrix): number {
    return this.kernels.largestMagnitude(this.length, a);
  }

  /** False where A is not positive definite. `factor` may be A. */
  cholesky(a: ConeMatrix, factor: ConeMatrix): boolean {
    return this.kernels.coneCholesky(this.pointer, a, factor) === 1;
  }

  invert(factor: ConeMatrix, inverse: ConeMatrix): void {
    this.kernels.coneInverse(this.pointer, factor, inverse);
  }

  /** Writes a Cholesky factor or its inverse as an ordinary matrix, and also the transpose of that. */
  root(factor: ConeMatrix, which: "itself" | "inverse", out: ConeMatrix, transposed: ConeMatrix): void {
    this.kernels.coneRoot(this.pointer, factor, which === "inverse" ? 1 : 0, out, transposed);
  }

  logDeterminant(factor: ConeMatrix): number {
    return this.kernels.coneLogDeterminant(this.pointer, factor);
  }

  /** About the largest t for which A + t·direction stays positive semidefinite, given A's factor. */
  stepToBoundary(factor: ConeMatrix, direction: ConeMatrix): number {
    const scratch = this.workspace.scratch(this.kernels.conePencilScratch(this.pointer));
    const smallest = this.kernels.conePencilSmallest(this.pointer, factor, direction, scratch);
    return smallest >= 0 ? Infinity : -1 / smallest;
  }

  /** max(0, −λmin(sign·A)): first for the diagonal part, then for each block. */
  violations(sign: 1 | -1, a: ConeMatrix): Float64Array {
    const count = this.sizes.length + 1;
    const out = this.workspace.scratch(count + this.kernels.coneEigenvaluesScratch(this.pointer));
    this.kernels.coneViolation(this.pointer, sign, a, out, out + 8 * count);
    return this.workspace.read(out, count);
  }

  /** −Infinity for a cone with no entries, and NaN for a matrix that is not finite. */
  largestEigenvalue(a: ConeMatrix): number {
    const out = this.workspace.scratch(this.order + this.kernels.coneEigenvaluesScratch(this.pointer));
    if (this.kernels.coneEigenvalues(this.pointer, a, out, out + 8 * this.order) !== 0) return NaN;
    return this.values(out as Spectrum).reduce((most, value) => Math.max(most, value), -Infinity);
  }

  /** A = Q diag(spectrum) Qᵀ. False where A is not finite. */
  decompose(a: ConeMatrix, spectrum: Spectrum, vectors: ConeMatrix): boolean {
    return this.kernels.coneEigen(this.pointer, a, spectrum, vectors, this.eigenScratch()) === 0;
  }

  /** out = Q diag(spectrum) Qᵀ. */
  compose(vectors: ConeMatrix, spectrum: Spectrum, out: ConeMatrix): void {
    this.kernels.coneCompose(this.pointer, vectors, spectrum, out, this.eigenScratch());
  }

  /** out = Q (weights ∘ QᵀEQ) Qᵀ. */
  weigh(vectors: ConeMatrix, weights: ConeMatrix, e: ConeMatrix, out: ConeMatrix): void {
    this.kernels.coneWeigh(this.pointer, vectors, weights, e, out, this.eigenScratch());
  }

  /** out = U₊, from U's eigendecomposition. */
  positivePart(vectors: ConeMatrix, spectrum: Spectrum, out: ConeMatrix): void {
    this.kernels.conePositivePart(this.pointer, vectors, spectrum, out, this.eigenScratch());
  }

  /** Writes a matrix whose symmetric part is the derivative of U₊ along E. */
  positivePartDerivative(vectors: ConeMatrix, spectrum: Spectrum, e: ConeMatrix, out: ConeMatrix): void {
    this.kernels.conePositivePartDerivative(this.pointer, vectors, spectrum, e, out, this.eigenScratch());
  }

  private eigenScratch(): Pointer {
    return this.workspace.scratch(this.kernels.coneEigenScratch(this.pointer));
  }
}
