import { NonNegativeCone } from "../cones/non-negative.js";
import { ProductCone } from "../cones/product.js";
import { SemidefiniteCone } from "../cones/semidefinite.js";
import { type AffineBlock, type Form, isExplicit, type Solution } from "../form/form.js";
import { symmetricRows } from "../form/patterns.js";
import { addTo, dot, indices, joined } from "../vectors.js";
import type { ConeElement } from "../wasm/elements.js";
import type { NewtonMatrix } from "../wasm/newton-matrix.js";
import { Rows } from "../wasm/rows.js";
import type { Workspace } from "../wasm/workspace.js";
import { type LoadedMap, loadMaps, type SetPartial } from "./maps.js";
import { type LoadedTerm, loadTerm } from "./terms.js";

/** x with its multipliers, of which the cone's are still in the workspace. */
export interface Point {
  x: Float64Array;
  equalities: Float64Array;
  multiplier: ConeElement;
}

/**
 * A form as the methods see it: minimise f(x) subject to G(x) ⪯ 0 and equalities. G holds the inequalities
 * first, then the batches of cones, the affine blocks, and the nonlinear ones.
 */
export class Oracle {
  readonly variables: number;
  /** Its map is G's derivative at the x of the last `linearize`. Where G is affine, it is G. */
  readonly cone: ProductCone;
  readonly equalities: Rows;
  /** Whether G is affine and f at most quadratic. */
  readonly isExplicit: boolean;
  /** Whether f is linear as well. */
  readonly isLinear: boolean;
  private readonly quadratic: Rows | undefined;
  private readonly terms: LoadedTerm[];
  private readonly maps: LoadedMap[];
  private readonly matrices: SemidefiniteCone;
  private readonly setPartials: SetPartial[];

  constructor(
    readonly workspace: Workspace,
    readonly form: Form,
    /** Whether no Newton matrix will be formed, so that dense derivatives need not be stored. */
    isDeferred = false,
  ) {
    const { variables, objective, blocks } = form;
    this.variables = variables;
    this.isExplicit = isExplicit(form);
    this.isLinear = this.isExplicit && !objective.quadratic;
    this.quadratic =
      objective.quadratic && new Rows(workspace, variables, symmetricRows(variables, objective.quadratic));
    this.terms = objective.terms.map((term) => loadTerm(workspace, variables, term));
    this.maps = loadMaps(workspace, form, isDeferred);
    this.matrices = new SemidefiniteCone(workspace, form, this.maps);
    const cones = [
      new NonNegativeCone(workspace, form),
      ...form.cones.flatMap(({ kind, count }, index) => (count > 0 ? [kind.load(workspace, form, index)] : [])),
      this.matrices,
    ];
    this.cone = new ProductCone(
      workspace,
      variables,
      cones.filter(({ order }) => order > 0),
    );
    this.equalities = new Rows(workspace, variables, form.equalities);
    const { operator } = this.matrices;
    this.setPartials = this.maps.map(({ pattern: { size } }, i) => {
      const handles = operator.coefficients(blocks.length + i);
      return (variable, scale, half): void =>
        operator.takeCoefficient(handles.get(variable) as number, size, scale, half);
    });
  }

  /** f(x), or Infinity outside its domain. */
  objective(x: Float64Array): number {
    const { linear, constant } = this.form.objective;
    let value = dot(linear, x) + constant;
    if (this.quadratic) value += 0.5 * dot(x, this.quadratic.apply(x, 0));
    for (const term of this.terms) if (value < Infinity) value += term.value(x);
    return value;
  }

  /** Writes G(x) and returns f(x). Outside the domain of either, returns Infinity. */
  evaluate(x: Float64Array, out: ConeElement): number {
    const value = this.objective(x);
    if (!Number.isFinite(value)) return Infinity;
    this.cone.apply(x, 1, out);
    return this.maps.every((map, i) => map.evaluate(x, this.blockOfMap(out, i))) ? value : Infinity;
  }

  /** Brings `cone` to the x of the last `evaluate`, and returns ∇f(x). */
  linearize(x: Float64Array): Float64Array {
    for (const [i, map] of this.maps.entries()) map.differentiate(x, this.setPartials[i]);
    const gradient = this.form.objective.linear.slice();
    if (this.quadratic) addTo(gradient, 1, this.quadratic.apply(x, 0));
    for (const term of this.terms) term.addGradient(gradient, x);
    return gradient;
  }

  /**
   * The form with each map replaced by its tangent at the x of the last `linearize`, as a last block. `constraint` holds
   * G(x). Of a tangent's constant, only the diagonal is filled in.
   */
  tangent(x: Float64Array, constraint: ConeElement): Form {
    const { form } = this;
    const { operator } = this.matrices;
    const tangents = this.maps.map(({ pattern }, m): AffineBlock => {
      const { size, variables } = pattern;
      const handles = operator.coefficients(form.blocks.length + m);
      const start = pattern.start.map((k) => k + size);
      const [row, column] = [pattern.row, pattern.column].map((own) => joined(indices(size), own));
      const value = new Float64Array(row.length);
      const at = this.readMap(constraint, m);
      for (let i = 0; i < size; i++) value[i] = at[i * (size + 1)];
      for (const [i, j] of variables.entries()) {
        operator.readCoefficient(handles.get(j) as number, value, start[i]);
        for (let k = start[i]; k < start[i + 1]; k++) if (row[k] === column[k]) value[row[k]] -= value[k] * x[j];
      }
      return { size, variables, start, row, column, value };
    });
    return { ...form, blocks: form.blocks.concat(tangents), maps: [] };
  }

  /** Adds Ph, the quadratic objective's Hessian times h, to `out`. */
  addQuadraticTimes(h: Float64Array, out: Float64Array): Float64Array {
    return this.quadratic ? addTo(out, 1, this.quadratic.apply(h, 0)) : out;
  }

  /** Adds the Hessian of the Lagrangian times h to `out`. For a quadratic f, and maps that are all squares. */
  addCurvatureTimes(h: Float64Array, multiplier: ConeElement, out: Float64Array): Float64Array {
    for (const [i, map] of this.maps.entries())
      if (map.curvatureTimes) addTo(out, 1, map.curvatureTimes(h, this.blockOfMap(multiplier, i)));
    return this.addQuadraticTimes(h, out);
  }

  /** Adds Eᵀλ to `out`. */
  addEqualityAdjoint(multipliers: Float64Array, out: Float64Array): Float64Array {
    return multipliers.length > 0 ? addTo(out, 1, this.equalities.adjoint(multipliers)) : out;
  }

  /**
   * Adds the Hessian of the Lagrangian at the x of the last `linearize`. Throws `NotConvex` where a callback shows
   * negative curvature; with no matrix, that check is all it does.
   */
  addCurvature(matrix: NewtonMatrix | undefined, x: Float64Array, multiplier: ConeElement): void {
    if (matrix) this.quadratic?.addTo(matrix);
    for (const term of this.terms) term.addHessian(matrix, x, 1);
    for (const [i, map] of this.maps.entries()) map.addCurvature(matrix, x, this.blockOfMap(multiplier, i));
  }

  readSolution({ x, equalities, multiplier }: Point): Solution {
    const none = new Float64Array(0);
    const solution = {
      x,
      equalities,
      inequalities: none,
      cones: this.form.cones.map(() => none),
      blocks: [],
      maps: [],
    };
    this.cone.read(multiplier, solution);
    return solution;
  }

  /** Puts the multipliers into `multiplier`. */
  writeSolution(solution: Solution, multiplier: ConeElement): Point {
    this.cone.write(solution, multiplier);
    return { x: solution.x, equalities: solution.equalities, multiplier };
  }

  /** The block of A that belongs to a map, in full. */
  readMap(a: ConeElement, index: number): Float64Array {
    return this.workspace.read(this.blockOfMap(a, index), this.form.maps[index].size ** 2);
  }

  private blockOfMap(a: ConeElement, index: number): ConeElement {
    const { shape } = this.matrices;
    // The semidefinite cone is the last part of the product.
    const matrices = (a + 8 * (this.cone.length - shape.length)) as ConeElement;
    return shape.block(matrices, this.form.blocks.length + index);
  }
}
