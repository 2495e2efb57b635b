import type { Form } from "../form/form.js";
import { identity, symmetricRows } from "../form/patterns.js";
import { DiagonalFactor } from "../wasm/diagonal-factor.js";
import { DenseFactor } from "../wasm/factor.js";
import { Rows } from "../wasm/rows.js";
import { analyzePattern } from "../wasm/sparse-cholesky.js";
import type { Workspace } from "../wasm/workspace.js";
import { DenseSystem } from "./dense.js";
import { type SparsePlan, SparseSystem } from "./sparse.js";
import { newtonStructure } from "./structure.js";
import type { NewtonStep, NewtonSystem } from "./system.js";

/** What one Newton matrix takes. */
export interface NewtonCost {
  bytes: number;
  /** Of a factorisation. For a sparse one, as many as dense arithmetic would do in the same time. */
  flops: number;
}

interface Choice extends NewtonCost {
  sparse?: SparsePlan;
}

/** Up to this many unknowns a dense factorisation takes less time than looking for a sparse one. */
const ALWAYS_DENSE = 100;
// What else the two ways spend, in flops of dense arithmetic: on each stored entry of the factor, on each unknown of a
// sparse matrix, and on finding the place of each term that is added to it.
const PER_DENSE_ENTRY = 60;
const PER_SPARSE_ENTRY = 120;
const PER_SPARSE_UNKNOWN = 2000;
const PER_SPARSE_TERM = 200;

const choices = new WeakMap<Form, Choice>();

function choose(form: Form): Choice {
  const [n, p] = [form.variables, form.equalities.count];
  const entries = n * n + p * (n + p);
  const dense = { bytes: 8 * entries, flops: (n + p) ** 3 / 3 };
  if (n + p <= ALWAYS_DENSE) return dense;
  const denseTime = dense.flops + (PER_DENSE_ENTRY * entries) / 2;
  const structure = newtonStructure(form, denseTime / PER_SPARSE_TERM);
  if (!structure) return dense;
  const analysis = analyzePattern(structure.pattern);
  const overhead = PER_SPARSE_UNKNOWN * (n + p) + PER_SPARSE_TERM * structure.terms;
  const flops = analysis.flops + PER_SPARSE_ENTRY * analysis.nonzeros + overhead;
  const bytes = analysis.bytes + 12 * structure.pattern.columns.length;
  return flops < denseTime ? { bytes, flops, sparse: { analysis, isAdded: structure.isAdded } } : dense;
}

function choiceOf(form: Form): Choice {
  const choice = choices.get(form) ?? choose(form);
  choices.set(form, choice);
  return choice;
}

/** Allocates nothing of the size of a dense matrix or of a factor. */
export function newtonCost(form: Form): NewtonCost {
  return choiceOf(form);
}

/** Dense or sparse, whichever the form's structure makes faster. */
export function newtonSystem(workspace: Workspace, form: Form): NewtonSystem {
  const { sparse } = choiceOf(form);
  if (sparse) return new SparseSystem(workspace, sparse, form.equalities);
  return new DenseSystem(workspace, new DenseFactor(workspace, form.variables), form.equalities);
}

/**
 * Solves Newton's equations with a diagonal matrix, by default the identity: then x is the nearest point to b on which
 * E takes the values c, or zero.
 */
export function projection(
  workspace: Workspace,
  form: Form,
  diagonal: Float64Array = new Float64Array(form.variables).fill(1),
): (b: Float64Array, c?: Float64Array) => NewtonStep {
  const { variables } = form;
  const { count } = form.equalities;
  if (count === 0) return (b) => ({ x: b.map((entry, j) => entry / diagonal[j]), equalities: new Float64Array(0) });
  const { sparse } = choiceOf(form);
  const system = sparse
    ? new SparseSystem(workspace, sparse, form.equalities)
    : new DenseSystem(workspace, new DiagonalFactor(workspace, variables), form.equalities);
  new Rows(workspace, variables, symmetricRows(variables, { ...identity(variables), value: diagonal })).addTo(
    system.matrix,
  );
  system.factorize();
  return (b, c) => system.solve(b, c);
}
