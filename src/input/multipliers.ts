// Translates multipliers between the user's constraints and the parts of the form.

import { componentsOf, membersOf } from "../form/components.js";
import type { BlockMultiplier } from "../form/factor.js";
import { gatherMatrix, isFactor, orderOf } from "../form/factor.js";
import type { AffineBlock, Form, FormMultipliers } from "../form/form.js";
import { denseOf, factorOf, writeProduct } from "../wasm/factored.js";
import { toArray, toFinite } from "./fields.js";
import type { RowPlaces } from "./linear.js";
import { toBlockMultiplier, toList, toVector } from "./matrices.js";
import type { Multiplier, ResultMatrix } from "./result.js";

/** Where a constraint's cones stand in their batch, whose multipliers are y. */
export interface ConePlaces {
  firstCone: number;
  cones: number;
  /** The number of the user's rows. */
  count: number;
  toUser(y: Float64Array): Float64Array;
  fromUser(own: Float64Array, y: Float64Array): void;
}

/** Where one of the user's constraints stands in the form. */
export type Place =
  | { part: "blocks" | "maps" | "scalar"; index: number }
  | { part: "rows"; rows: RowPlaces }
  | { part: "cones"; batch: number; cones: ConePlaces };

/** A number is that of a batch of cones. */
export type AffinePart = "equalities" | "inequalities" | "blocks" | number;

/** The user's name for a row, cone or block of the form. */
export function pathOf(places: Place[], part: AffinePart, index: number): string {
  for (const [c, place] of places.entries()) {
    if (place.part === "blocks" && part === "blocks" && place.index === index) return `constraints[${c}]`;
    if (place.part === "cones" && place.batch === part && index < place.cones.firstCone + place.cones.cones)
      return `${place.cones.cones > 1 ? `cone ${index - place.cones.firstCone} of ` : ""}constraints[${c}]`;
    if (place.part !== "rows" || (part !== "equalities" && part !== "inequalities")) continue;
    const { equality, lower, upper } = place.rows;
    const row = part === "equalities" ? equality.indexOf(index) : Math.max(lower.indexOf(index), upper.indexOf(index));
    if (row >= 0) return `constraints[${c}].rows[${row}]`;
  }
  throw new RangeError(`the form has no ${part}[${index}]`);
}

/** How matrix multipliers are returned. "found" leaves each as the method has made it, which costs nothing. */
export type MatrixFormat = "dense" | "factored" | "found";

/** No constraint sees the entries between the components of a block, so they are left zero. */
function denseByComponents(matrix: BlockMultiplier, block: AffineBlock): Float64Array {
  const members = isFactor(matrix) && matrix.rank > 0 ? membersOf(componentsOf(block, block.size)) : [];
  if (members.length <= 1) return denseOf(matrix);
  const data = new Float64Array(block.size ** 2);
  for (const indices of members) writeProduct(factorOf(gatherMatrix(matrix, indices)), indices, data, block.size);
  return data;
}

function toUserMatrix(matrix: BlockMultiplier, format: MatrixFormat, block?: AffineBlock): ResultMatrix {
  if (format === "factored" || (format === "found" && isFactor(matrix))) return factorOf(matrix);
  return { size: orderOf(matrix), data: block ? denseByComponents(matrix, block) : denseOf(matrix) };
}

/** The matrices share their arrays with `multipliers`. */
export function toUserMultipliers(
  form: Form,
  places: Place[],
  multipliers: FormMultipliers,
  format: MatrixFormat,
): Multiplier<ResultMatrix>[] {
  const { equalities, inequalities } = multipliers;
  return places.map((place) => {
    if (place.part === "scalar") return multipliers.maps[place.index][0];
    if (place.part === "cones") return place.cones.toUser(multipliers.cones[place.batch]);
    if (place.part !== "rows") {
      const block = place.part === "blocks" ? form.blocks[place.index] : undefined;
      return toUserMatrix(multipliers[place.part][place.index], format, block);
    }
    const { equality, lower, upper } = place.rows;
    const signed = new Float64Array(equality.length);
    for (let i = 0; i < signed.length; i++) {
      if (equality[i] >= 0) signed[i] = equalities[equality[i]];
      if (upper[i] >= 0) signed[i] += inequalities[upper[i]];
      if (lower[i] >= 0) signed[i] -= inequalities[lower[i]];
    }
    return signed;
  });
}

/** The inequalities [lower, upper] of each row that has both bounds. */
function boundPairs(places: Place[]): [number, number][] {
  return places
    .flatMap((place) =>
      place.part === "rows"
        ? Array.from(place.rows.lower, (lower, i): [number, number] => [lower, place.rows.upper[i]])
        : [],
    )
    .filter(([lower, upper]) => lower >= 0 && upper >= 0);
}

function isCrossed({ inequalities: { offset } }: Form, [lower, upper]: [number, number]): boolean {
  return offset[lower] + offset[upper] > 0;
}

/** The name of a row whose lower bound is above its upper one. */
export function crossedRow(form: Form, places: Place[]): string | undefined {
  const pair = boundPairs(places).find((bounds) => isCrossed(form, bounds));
  return pair && pathOf(places, "inequalities", pair[0]);
}

/** Leaves a multiplier on only one of a row's bounds, unless they cross: the contradiction needs both. */
export function netInequalities(form: Form, places: Place[], inequalities: Float64Array): Float64Array {
  const net = inequalities.slice();
  for (const [lower, upper] of boundPairs(places).filter((bounds) => !isCrossed(form, bounds))) {
    const common = Math.min(net[lower], net[upper]);
    net[lower] -= common;
    net[upper] -= common;
  }
  return net;
}

/** Checks and copies the multipliers of a warm start. */
export function toFormMultipliers(form: Form, places: Place[], given: Multiplier<ResultMatrix>[]): FormMultipliers {
  const list = toList(toArray(given, "options.start.multipliers"), "options.start.multipliers", places.length);
  const equalities = new Float64Array(form.equalities.count);
  const inequalities = new Float64Array(form.inequalities.count);
  const cones = form.cones.map(({ rows }) => new Float64Array(rows.count));
  const multipliers: FormMultipliers = { equalities, inequalities, cones, blocks: [], maps: [] };
  places.forEach((place, c) => {
    const path = `options.start.multipliers[${c}]`;
    if (place.part === "rows") {
      const { equality, lower, upper } = place.rows;
      toVector(list[c], path, equality.length).forEach((signed, i) => {
        if (equality[i] >= 0) equalities[equality[i]] = signed;
        if (upper[i] >= 0) inequalities[upper[i]] = Math.max(signed, 0);
        if (lower[i] >= 0) inequalities[lower[i]] = Math.max(-signed, 0);
      });
    } else if (place.part === "cones") {
      place.cones.fromUser(toVector(list[c], path, place.cones.count), cones[place.batch]);
    } else if (place.part === "scalar") multipliers.maps.push(Float64Array.of(toFinite(list[c], path)));
    else {
      const matrix = toBlockMultiplier(list[c], path, form[place.part][place.index].size);
      if (place.part === "blocks") multipliers.blocks.push(matrix);
      else multipliers.maps.push(denseOf(matrix));
    }
  });
  return multipliers;
}

/** The entries of a matrix multiplier, in whichever form it has come. */
export function dataOf(multiplier: Multiplier<ResultMatrix>): Float64Array {
  return denseOf(blockOf(multiplier));
}

/** The other way from `toUserMatrix`. */
export function blockOf(multiplier: Multiplier<ResultMatrix>): BlockMultiplier {
  const matrix = multiplier as ResultMatrix;
  return "factor" in matrix ? matrix : matrix.data;
}
