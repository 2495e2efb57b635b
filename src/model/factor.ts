// A positive semidefinite matrix of a solution, as a factor.

import type { Factor } from "../form/factor.js";
import { largest, sum } from "../vectors.js";
import { denseOf, factorOf } from "../wasm/factored.js";
import { fromEntries } from "./compile/embedding.js";
import type { Lookup, Values } from "./linear/values.js";
import { evaluateAffine, factorAt } from "./linear/values.js";
import { fail, type Node, requireSelfAdjoint } from "./node.js";

/** A matrix counts as semidefinite where its factor misses no entry by more than this share of the largest, or of 1. */
const LARGEST_LOSS = 1e-5;

function factorOfValues(values: Values): Factor {
  const { rows, isComplex } = values;
  const { data } = fromEntries(values, rows, isComplex ? 2 * rows : rows);
  const factor = factorOf(data);
  if (!(largest(sum(denseOf(factor), -1, data)) <= LARGEST_LOSS * Math.max(1, largest(data))))
    fail("factor", "the matrix is not positive semidefinite");
  return factor;
}

/** F with F Fᴴ equal to the matrix. The factor of a real embedding is the real part of F above its imaginary part. */
export function factorValues(node: Node, lookup: Lookup): Values {
  requireSelfAdjoint("factor", node);
  const { affine } = node;
  const { size, rank, factor } = factorAt(affine, lookup) ?? factorOfValues(evaluateAffine(affine, lookup));
  const { rows } = affine;
  const im = size > rows ? factor.subarray(rows * rank) : new Float64Array(node.field === "complex" ? rows * rank : 0);
  return { rows, columns: rank, re: factor.subarray(0, rows * rank), im, isComplex: size > rows };
}
