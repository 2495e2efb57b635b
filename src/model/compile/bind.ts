// A program with numbers in place of its parameters.

import type { Affine } from "../linear/affine.js";
import { visitTerms } from "../linear/images.js";
import { bindTerms, dependsOnParameters } from "../linear/parameters.js";
import { findAsymmetry } from "../linear/symmetry.js";
import type { Variable } from "../linear/terms.js";
import { ONE } from "../linear/terms.js";
import type { Point } from "../linear/values.js";
import { firstLookup, isComputed, isScaled, lookupIn, ZEROS } from "../linear/values.js";
import { fail } from "../node.js";
import type { Program } from "./program.js";
import { mapProgram } from "./program.js";

/** The variables of a program that are parameters, or are made from them. */
export function parametricVariables(program: Program): Set<Variable> {
  const found = new Set<Variable>();
  const note = (variable: Variable): boolean => {
    if (dependsOnParameters(variable)) found.add(variable);
    return false;
  };
  // This only walks the program: `note` touches nothing.
  mapProgram(program, note, (list) => [...list]);
  return found;
}

/** The first values of all that those depend on, and zeros for the variables that a parameter of zero would cancel. */
export function firstValues(variables: Set<Variable>): Point {
  const point: Point = new Map();
  const inputs = new Set(Array.from(variables, (variable) => (isScaled(variable) ? variable.factors : variable)));
  for (const variable of inputs) {
    if (!isComputed(variable)) continue;
    if (variable.isParameter) point.set(variable, firstLookup(variable));
    for (const input of variable.inputs) inputs.add(input);
  }
  for (const variable of variables)
    if (isScaled(variable)) visitTerms(variable.unknowns, (own) => own !== ONE && point.set(own, ZEROS));
  return point;
}

function matricesOf({ blocks, spectral }: Program): (Affine | undefined)[] {
  const parts = [...blocks.map(({ curve }) => curve), ...spectral];
  return [...blocks.map(({ matrix }) => matrix), ...parts.flatMap((part) => [part?.argument, part?.reference])];
}

export function bindProgram(template: Program, given: Point): Program {
  const lookup = lookupIn(given);
  const program = { ...mapProgram(template, dependsOnParameters, (list) => bindTerms(list, lookup)), given };
  const before = matricesOf(template);
  for (const [k, matrix] of matricesOf(program).entries()) {
    if (!matrix || matrix === before[k]) continue;
    const [i, j] = findAsymmetry(matrix) ?? [];
    if (i !== undefined)
      fail("update", `a matrix that must be symmetric or Hermitian no longer is, at entry (${i}, ${j})`);
  }
  return program;
}
