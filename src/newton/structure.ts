// What a Newton system is made of, whatever the method: H = Σ (terms within cliques) + Σ w_i a_i a_iᵀ, and equalities.

import type { AffineRows, Form, Triangle } from "../form/form.js";
import { matricesOf } from "../form/form.js";
import { NO_ROWS, variablesOfAll } from "../form/patterns.js";

/** Rows a_i that come with a weight each. */
export interface WeightedRows {
  rows: AffineRows;
  /**
   * Where a weight may be negative: for each row, the first and the end of the rows of the set before this one whose
   * terms make up for that.
   */
  supports?: Int32Array;
}

export interface Structure {
  variables: number;
  /** Ascending variables that are all coupled to each other. Undefined where everything is. */
  cliques: Int32Array[] | undefined;
  /** Single entries of H. */
  entries: Triangle | undefined;
  weighted: WeightedRows[];
  equalities: AffineRows;
}

export function cliquesOf({ objective, blocks, maps }: Form): Int32Array[] | undefined {
  const cliques = blocks.map((block) => block.variables);
  for (const term of objective.terms) {
    if (term.kind === "callback") return undefined;
    cliques.push(variablesOfAll(term.argument, ...matricesOf(term)));
  }
  for (const map of maps) {
    if (map.kind === "callback" || map.kind === "weighted-sum") return undefined;
    cliques.push(variablesOfAll(...matricesOf(map), map.rest));
  }
  return cliques;
}

export function structureOf(form: Form, cliques: Int32Array[] | undefined = cliquesOf(form)): Structure {
  const { variables, objective, equalities, inequalities, cones } = form;
  const weighted = [{ rows: inequalities }, ...cones.flatMap((batch) => batch.kind.weightedRows(batch))];
  return { variables, cliques, entries: objective.quadratic, weighted, equalities };
}

/** The same with the equalities as weighted rows, for a least-squares step. */
export function withWeightedEqualities(structure: Structure): Structure {
  return { ...structure, weighted: [...structure.weighted, { rows: structure.equalities }], equalities: NO_ROWS };
}
