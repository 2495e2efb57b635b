import type { Form, FormMultipliers } from "../form/form.js";
import { addTo, largest, product, scaled } from "../vectors.js";
import type { ConeElement } from "../wasm/elements.js";
import { Operator } from "../wasm/operator.js";
import type { Workspace } from "../wasm/workspace.js";
import type { Cone, Diagonals } from "./cone.js";
import { MatrixCone } from "./matrix/cone.js";

/** The inequalities, as a diagonal matrix. */
export class NonNegativeCone extends MatrixCone implements Cone {
  readonly largestCoefficient = 0;

  constructor(workspace: Workspace, { variables, inequalities }: Form) {
    super(new Operator(workspace, variables, inequalities, []));
  }

  read(y: ConeElement, multipliers: FormMultipliers): void {
    multipliers.inequalities = this.shape.entries(y).slice();
  }

  write({ inequalities }: FormMultipliers, y: ConeElement): void {
    this.shape.entries(y).set(inequalities);
  }

  products(a: ConeElement, b: ConeElement): Float64Array {
    return product(this.shape.entries(a), this.shape.entries(b));
  }

  violations(sign: 1 | -1, a: ConeElement): Float64Array {
    const violations = scaled(-sign, this.shape.entries(a));
    for (let i = 0; i < violations.length; i++) violations[i] = Math.max(0, violations[i]);
    return violations;
  }

  start(gradient: Float64Array, constraint: ConeElement, least: Record<keyof Diagonals, number>): Diagonals {
    const room = Math.max(least.mismatch, Math.sqrt(this.order));
    return {
      mismatch: addTo(new Float64Array(this.order).fill(room), 2, this.violations(-1, constraint)),
      multiplier: new Float64Array(this.order).fill(Math.max(least.multiplier, largest(gradient))),
    };
  }
}
