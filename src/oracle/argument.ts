import type { AffineBlock } from "../form/form.js";
import { NO_ROWS } from "../form/patterns.js";
import type { ConeElement } from "../wasm/elements.js";
import { Operator } from "../wasm/operator.js";
import type { Workspace } from "../wasm/workspace.js";

/** The affine matrix within a curved part. There may be thousands, so each costs the time of its own variables alone. */
export class Argument extends Operator {
  private readonly own: Int32Array;

  constructor(workspace: Workspace, variables: number, block: AffineBlock) {
    super(workspace, variables, NO_ROWS, [block]);
    this.own = block.variables;
  }

  override apply(x: Float64Array, constant: 0 | 1, out: ConeElement): void {
    const { workspace, variables, own } = this;
    const input = workspace.scratch(variables + 1);
    const { doubles } = workspace;
    for (let k = 0; k < own.length; k++) doubles[input / 8 + own[k]] = x[own[k]];
    doubles[input / 8 + variables] = constant;
    workspace.kernels.operatorApply(this.pointer, input, out);
  }

  /** total_j += factor · A_j·Y. */
  addAdjointTo(total: Float64Array, factor: number, y: ConeElement): void {
    const { workspace, own } = this;
    const out = workspace.scratch(this.variables + 1);
    const { doubles } = workspace;
    for (let k = 0; k < own.length; k++) doubles[out / 8 + own[k]] = 0;
    this.addAdjoint(y, out);
    for (let k = 0; k < own.length; k++) total[own[k]] += factor * doubles[out / 8 + own[k]];
  }
}
