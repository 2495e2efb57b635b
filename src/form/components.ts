import { countingOrder } from "./entries.js";
import type { Triangle } from "./form.js";

/** The connected components of a sparsity pattern, numbered in the order of their first indices. */
export interface Components {
  /** The component of each index. */
  label: Int32Array;
  /** Where each index stands within its component. */
  place: Int32Array;
  sizes: number[];
}

function rootOf(parent: Int32Array, index: number): number {
  let at = index;
  while (parent[at] !== at) {
    parent[at] = parent[parent[at]];
    at = parent[at];
  }
  return at;
}

export function componentsOf({ row, column }: Triangle, size: number): Components {
  const label = new Int32Array(size);
  for (let i = 0; i < size; i++) label[i] = i;
  for (let k = 0, count = size; k < row.length && count > 1; k++) {
    const a = rootOf(label, row[k]);
    const b = rootOf(label, column[k]);
    if (a === b) continue;
    label[Math.max(a, b)] = Math.min(a, b);
    count--;
  }
  // A parent precedes its children, so one pass turns parents into labels.
  const place = new Int32Array(size);
  const sizes: number[] = [];
  for (let i = 0; i < size; i++) {
    label[i] = label[i] === i ? sizes.push(0) - 1 : label[label[i]];
    place[i] = sizes[label[i]]++;
  }
  return { label, place, sizes };
}

/** The ascending indices of each component. */
export function membersOf({ label, sizes }: Components): number[][] {
  const members: number[][] = sizes.map(() => []);
  for (let i = 0; i < label.length; i++) members[label[i]].push(i);
  return members;
}

/** A connected part of a symmetric matrix, in indices of its own. Its entries keep their order. */
export interface Part extends Triangle {
  size: number;
  /** Its indices in the whole. */
  members: number[];
}

/** The parts that hold an index which `isWanted`. */
export function partsOf(matrix: Triangle, size: number, isWanted: (index: number) => boolean): Part[] {
  const components = componentsOf(matrix, size);
  const { label, place, sizes } = components;
  const wanted = new Set(label.filter((_, i) => isWanted(i)));
  if (wanted.size === 0) return [];
  const members = membersOf(components);
  if (sizes.length === 1) return [{ ...matrix, size, members: members[0] }];
  const owners = matrix.row.map((i) => label[i]);
  const order = countingOrder(owners, sizes.length);
  const ends = new Int32Array(sizes.length + 1);
  for (const owner of owners) ends[owner + 1]++;
  for (let c = 0; c < sizes.length; c++) ends[c + 1] += ends[c];
  return Array.from(wanted, (c) => {
    const entries = order.subarray(ends[c], ends[c + 1]);
    const [row, column] = [matrix.row, matrix.column].map((own) => entries.map((k) => place[own[k]]));
    return {
      size: sizes[c],
      members: members[c],
      row,
      column,
      value: Float64Array.from(entries, (k) => matrix.value[k]),
    };
  });
}
