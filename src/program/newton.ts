import { DenseFactor } from "../wasm/factor.js";
import { type NewtonStep, NewtonSystem } from "../wasm/newton-system.js";
import { Rows } from "../wasm/rows.js";
import { allVariables, symmetricRows } from "./patterns.js";
import type { Program } from "./program.js";

export function newtonSystem({ workspace, variables, form }: Program): NewtonSystem {
  return new NewtonSystem(workspace, new DenseFactor(workspace, variables), form.equalities);
}

/** The nearest point to b on which E takes the values c, or zero, with the multipliers of that projection. */
export function projection(program: Program): (b: Float64Array, c?: Float64Array) => NewtonStep {
  if (program.equalities.count === 0) return (b) => ({ x: b, equalities: new Float64Array(0) });
  const { workspace, variables } = program;
  const system = newtonSystem(program);
  const diagonal = allVariables(variables);
  const identity = { row: diagonal, column: diagonal, value: new Float64Array(variables).fill(1) };
  new Rows(workspace, variables, symmetricRows(variables, identity)).addTo(system.matrix);
  system.factorize();
  return (b, c) => system.solve(b, c);
}
