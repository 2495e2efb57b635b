// An entropy is finite on the boundary of its domain, with 0 log 0 = 0, but has no slope there. Where its argument is
// singular at every feasible point, the term is restricted to the argument's range, on which it is smooth.
import { blockAt } from "../form/adjoint.js";
import { EntryList } from "../form/entries.js";
import { type AffineBlock, domainBlocks, type Form } from "../form/form.js";
import type { Standardized } from "../input/standardize.js";
import { indicesWhere } from "../transforms/presolve/reduction.js";
import { keepIndices, principalPart } from "../transforms/presolve/submatrix.js";
import { dot, indices, largest } from "../vectors.js";
import { eigenDecomposition } from "../wasm/eigen.js";
import { FeasibilitySearch } from "./certificates/feasibility.js";
import type { Session, Stepping } from "./session.js";

/** An eigenvalue this small at the centre of the feasible set is a zero, or adds less than the tolerance to an entropy. */
const ZERO = 1e-9;

/** UᵀM(x)U, for the columns `basis` of U. */
function compressed(block: AffineBlock, basis: Float64Array[]): AffineBlock {
  const { size, variables } = block;
  const entries = new EntryList();
  const all = Array.from(indices(size));
  const start = block.start.map((_, part) => {
    const matrix = principalPart(block, part, all, 1);
    const images = basis.map((u) => Float64Array.from(all, (i) => dot(u, matrix.subarray(i * size))));
    for (const [i, u] of basis.entries()) for (let j = 0; j <= i; j++) entries.push(i, j, dot(u, images[j]));
    return entries.length;
  });
  return { size: basis.length, variables, start, ...entries.copy() };
}

/** The argument on the range of `value`, which it has at the centre. */
function onRange(argument: AffineBlock, value: Float64Array, zero: number): AffineBlock {
  const { size } = argument;
  const { values, vectors } = eigenDecomposition(size, value);
  const range = indicesWhere(size, (k) => values[k] > zero);
  const axes = indicesWhere(size, (i) => value[i * (size + 1)] > zero);
  if (axes.length === range.length) return keepIndices(argument, axes);
  const column = (k: number): Float64Array => new Float64Array(size).map((_, i) => vectors[i * size + k]);
  return compressed(argument, range.map(column));
}

/** The user sees no multiplier of the added blocks. */
function withBlocks(standard: Standardized, added: AffineBlock[]): Standardized {
  return {
    ...standard,
    form: { ...standard.form, blocks: standard.form.blocks.concat(added) },
    fromUser(given): ReturnType<Standardized["fromUser"]> {
      const multipliers = standard.fromUser(given);
      const zeros = added.map(({ size }) => new Float64Array(size * size));
      return { ...multipliers, blocks: multipliers.blocks.concat(zeros) };
    },
  };
}

/** The same problem with smooth entropies. The whole argument of a restricted one stays semidefinite, as a last block. */
export function* restrictEntropies(standard: Standardized, session: Session): Stepping<Standardized> {
  const { form } = standard;
  const { terms } = form.objective;
  if (!terms.some(({ kind }) => kind === "trace-x-log-x")) return standard;
  const closure: Form = { ...form, blocks: form.blocks.concat(domainBlocks(terms)), maps: [] };
  const search = yield* FeasibilitySearch.open(closure, {}, standard.net, session);
  const { point, farkas } = (search && (yield* search.decide(new Float64Array(form.variables)))) ?? {};
  if (!point || farkas || !point.every(Number.isFinite)) return standard;

  const values = terms.map((term) => (term.kind === "trace-x-log-x" ? blockAt(term.argument, point) : undefined));
  const zero =
    ZERO *
    Math.min(
      1,
      values.reduce((most, value) => Math.max(most, value ? largest(value) : 0), ZERO),
    );
  const domains: AffineBlock[] = [];
  const restricted = terms.flatMap((term, t) => {
    const value = values[t];
    if (term.kind === "callback" || !value) return [term];
    const argument = onRange(term.argument, value, zero);
    if (argument !== term.argument) domains.push(...domainBlocks([term]));
    return argument.size > 0 ? [{ ...term, argument }] : [];
  });
  if (domains.length === 0) return standard;
  return withBlocks({ ...standard, form: { ...form, objective: { ...form.objective, terms: restricted } } }, domains);
}

/**
 * An entropy or a power is no barrier, so Newton's steps can jam against its boundary, where an eigenvalue of the optimum is tiny.
 * This states each domain as a constraint, which has one. Undefined where there is no such term.
 */
export function withEntropyDomains(standard: Standardized): Standardized | undefined {
  const domains = domainBlocks(standard.form.objective.terms.filter(({ kind }) => kind !== "negative-log-det"));
  return domains.length > 0 ? withBlocks(standard, domains) : undefined;
}
