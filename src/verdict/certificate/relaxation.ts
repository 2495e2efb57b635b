// The problem of least violation. Its last variable t relaxes every constraint, so much that t = 1 makes a given
// centre strictly feasible. A positive least t has a Farkas certificate for its multipliers; a negative t shows an
// interior point.

import { mapCones } from "../../form/cones.js";
import { RowList } from "../../form/entries.js";
import type {
  AffineBlock,
  AffineRows,
  CallbackMap,
  ConvexMap,
  Form,
  HessianProducts,
  Solution,
} from "../../form/form.js";
import { linearObjective } from "../../form/form.js";
import { Oracle } from "../../oracle/oracle.js";
import { resize } from "../../transforms/presolve/reduction.js";
import { indices, joined } from "../../vectors.js";
import { Workspace } from "../../wasm/workspace.js";

/** The block less factor·x_variable·I, where `variable` comes after all of its own. */
function relaxBlock(block: AffineBlock, variable: number, factor: number): AffineBlock {
  const { size } = block;
  const diagonal = indices(size);
  const end = block.value.length;
  return {
    size,
    variables: joined(block.variables, [variable]),
    start: joined(block.start, [end + size]),
    row: joined(block.row, diagonal),
    column: joined(block.column, diagonal),
    value: resize(block.value, end + size).fill(-factor, end),
  };
}

/** Row i less by[i]·x_variable. */
function relaxRows({ count, start, column, value, offset }: AffineRows, variable: number, by: Float64Array): RowList {
  const list = new RowList();
  for (let i = 0; i < count; i++) {
    for (let k = start[i]; k < start[i + 1]; k++) list.term(column[k], value[k]);
    if (by[i] !== 0) list.term(variable, -by[i]);
    list.end(offset[i]);
  }
  return list;
}

/** The map less factor·t·I, where t follows its `variables`. */
function relaxCallback(map: CallbackMap, variables: number, factor: number): CallbackMap {
  const { size, curvature, curvatureProducts } = map;
  const withoutT = (x: Float64Array): Float64Array => x.subarray(0, variables);
  const slope = new Float64Array(size * size).map((_, k) => (k % (size + 1) === 0 ? -factor : 0));
  return {
    ...map,
    value: (x) => map.value(withoutT(x))?.map((entry, k) => entry + slope[k] * x[variables]),
    jacobian(x): Float64Array {
      const jacobian = resize(map.jacobian(withoutT(x)), (variables + 1) * slope.length);
      jacobian.set(slope, variables * slope.length);
      return jacobian;
    },
    adjoint(x, multiplier): Float64Array {
      const last = slope.reduce((total, entry, k) => total + entry * multiplier[k], 0);
      return resize(map.adjoint(withoutT(x), multiplier), variables + 1).fill(last, variables);
    },
    curvature:
      curvature &&
      ((x, multiplier): Float64Array => {
        const inner = curvature(withoutT(x), multiplier);
        const padded = new Float64Array((variables + 1) ** 2);
        for (let j = 0; j < variables; j++)
          padded.set(inner.subarray(j * variables, (j + 1) * variables), j * (variables + 1));
        return padded;
      }),
    curvatureProducts:
      curvatureProducts &&
      ((x, multiplier): HessianProducts => {
        const { times, diagonal } = curvatureProducts(withoutT(x), multiplier);
        return {
          times: (h) => resize(times(withoutT(h)), variables + 1),
          diagonal: diagonal && resize(diagonal, variables + 1),
        };
      }),
  };
}

function zeroMap(path: string): CallbackMap {
  const gradient = (x: Float64Array): Float64Array => new Float64Array(x.length);
  const value = (): Float64Array => new Float64Array(1);
  const curvature = (x: Float64Array): Float64Array => new Float64Array(x.length ** 2);
  const firstOrder = { value, jacobian: gradient, adjoint: gradient, hasAdjoint: true };
  return { kind: "callback", path, size: 1, ...firstOrder, curvature, curvatureProducts: () => ({ times: gradient }) };
}

function relaxMap(map: ConvexMap, variables: number, factor: number): ConvexMap {
  if (map.kind === "callback") return relaxCallback(map, variables, factor);
  if (map.kind !== "weighted-sum") return { ...map, rest: relaxBlock(map.rest, variables, factor) };
  // The relaxation is one more term: the weight −factor·t times the matrix I.
  const weights = map.weights.map((weight) => relaxCallback(weight, variables, 0));
  const matrices = relaxBlock(map.matrices, weights.length, -1);
  return { ...map, weights: [...weights, relaxCallback(zeroMap(map.path), variables, factor)], matrices };
}

/** By how much each row and matrix is relaxed at t = 1. The blocks come before the maps. */
function amounts(
  form: Form,
  centre: Float64Array,
): Record<"equalities" | "inequalities" | "matrices", Float64Array> & { cones: Float64Array[] } {
  return Workspace.borrow((workspace) => {
    const oracle = new Oracle(workspace, form);
    const constraint = oracle.cone.element();
    oracle.evaluate(centre, constraint);
    const rooms = oracle.cone.violations(-1, constraint).map((violation) => 1 + violation);
    let next = form.inequalities.count;
    const cones = form.cones.map((batch) => {
      const own = batch.kind.unit(batch);
      for (let c = 0; c < batch.count; c++, next++)
        for (let i = batch.first[c]; i < batch.first[c + 1]; i++) own[i] *= rooms[next];
      return own;
    });
    return {
      equalities: oracle.equalities.apply(centre, 1),
      inequalities: rooms.subarray(0, form.inequalities.count),
      cones,
      matrices: rooms.subarray(next),
    };
  });
}

interface Relaxation {
  form: Form;
  start: Float64Array;
  /** The x that goes with (x, t). It meets the equalities where t ≤ 0, and is an interior point where t < 0. */
  pointOf(relaxed: Float64Array): Float64Array;
  solutionOf(relaxed: Solution): Solution;
}

/** `form` has no objective, and `centre` is in its domain. */
export function relax(form: Form, centre: Float64Array): Relaxation {
  const { variables } = form;
  const by = amounts(form, centre);
  const inequalities = relaxRows(form.inequalities, variables, by.inequalities);
  inequalities.term(variables, -1);
  inequalities.end(-1);
  const pointOf = (relaxed: Float64Array): Float64Array =>
    centre.map((entry, j) => entry + (relaxed[j] - entry) / (1 - Math.min(0, relaxed[variables])));
  return {
    form: {
      variables: variables + 1,
      objective: linearObjective(new Float64Array(variables + 1).fill(1, variables)),
      equalities: relaxRows(form.equalities, variables, by.equalities).finish(),
      inequalities: inequalities.finish(),
      cones: mapCones(form, (rows, k) => relaxRows(rows, variables, by.cones[k]).finish()),
      blocks: form.blocks.map((block, b) => relaxBlock(block, variables, by.matrices[b])),
      maps: form.maps.map((map, m) => relaxMap(map, variables, by.matrices[form.blocks.length + m])),
    },
    start: resize(centre, variables + 1).fill(1, variables),
    pointOf,
    solutionOf: (relaxed) => ({ ...relaxed, x: pointOf(relaxed.x), inequalities: relaxed.inequalities.slice(0, -1) }),
  };
}
