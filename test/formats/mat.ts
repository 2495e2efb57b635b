// Writes MAT files of level 5, for the tests of their reader.
import { deflateSync } from "node:zlib";

type Rows = number[][];
export type Value = number | number[] | Rows | { re: Rows; im: Rows } | { fields: Record<string, Value> } | string;
export interface Layout {
  bigEndian?: boolean;
  compressed?: boolean;
  sparse?: boolean;
  /** As MATLAB stores a sparse matrix of logical values. */
  logical?: boolean;
}

export function writeMat(variables: Record<string, Value>, { bigEndian, compressed, sparse, logical }: Layout = {}) {
  const ints = (list: number[]) =>
    bigEndian ? bytesOf(Int32Array.from(list)).swap32() : bytesOf(Int32Array.from(list));
  const doubles = (list: number[]) =>
    bigEndian ? bytesOf(Float64Array.from(list)).swap64() : bytesOf(Float64Array.from(list));
  const element = (type: number, data: Buffer) =>
    data.length > 0 && data.length <= 4
      ? Buffer.concat([ints([(data.length << 16) | type]), data], 8)
      : Buffer.concat([ints([type, data.length]), data], 8 + 8 * Math.ceil(data.length / 8));

  function array(name: string, value: Value): Buffer {
    const whole = (flags: number, dimensions: number[], parts: Buffer[]) => {
      const head = [element(6, ints([flags, 0])), element(5, ints(dimensions)), element(1, Buffer.from(name))];
      return element(14, Buffer.concat([...head, ...parts]));
    };
    if (typeof value === "string") return whole(4, [1, value.length], [element(16, Buffer.from(value))]);
    if (typeof value === "object" && "fields" in value) {
      const names = Object.keys(value.fields).map((field) => field.padEnd(32, "\0"));
      const fields = Object.values(value.fields).map((field) => array("", field));
      return whole(2, [1, 1], [element(5, ints([32])), element(1, Buffer.from(names.join(""))), ...fields]);
    }
    const isComplex = typeof value === "object" && "re" in value;
    const parts = isComplex ? [value.re, value.im] : [[value].flat().map((row) => [row].flat())];
    const dimensions = [parts[0].length, parts[0][0]?.length ?? 0];
    const flag = isComplex ? 0x800 : 0;
    const columns = Array.from({ length: dimensions[1] }, (_, j) =>
      parts[0].map((_, i) => [i, j]).filter(([i]) => !sparse || parts.some((part) => part[i][j] !== 0)),
    );
    const numbers = parts.map((part) => element(9, doubles(columns.flat().map(([i, j]) => part[i][j]))));
    if (!sparse) return whole(flag | 6, dimensions, numbers);
    const starts = [0, ...columns.map((_, j) => columns.slice(0, j + 1).flat().length)];
    const indices = [columns.flat().map(([i]) => i), starts].map((list) => element(5, ints(list)));
    if (logical) return whole(0x205, dimensions, [...indices, element(9, Buffer.alloc(columns.flat().length, 1))]);
    return whole(flag | 5, dimensions, [...indices, ...numbers]);
  }

  const header = Buffer.from("MATLAB 5.0 MAT-file".padEnd(124) + (bigEndian ? "\x01\0MI" : "\0\x01IM"), "latin1");
  const pack = (bytes: Buffer) => Buffer.concat([ints([15, deflateSync(bytes).length]), deflateSync(bytes)]);
  const arrays = Object.entries(variables).map(([name, value]) => array(name, value));
  return Buffer.concat([header, ...(compressed ? arrays.map(pack) : arrays)]);
}

const bytesOf = (array: ArrayBufferView) => Buffer.from(array.buffer);

const row = (length: number, entries: Record<number, number>) => Array.from({ length }, (_, j) => entries[j] ?? 0);

/**
 * One cone of each kind, each with a problem of its own: f = −2; l ≥ 0 with cost 1; q₀ ≥ ‖(3, 4)‖; 2·r₀·1 ≥ 2²; and a
 * 2 × 2 block with X₂₁ = 1, given in one triangle, at the cost X₁₁ + 4X₂₂. The optimum is −2 + 0 + 5 + 2 + 4.
 */
export const EVERY_CONE = {
  A: [0, 3, 4, 6, 7, 9].map((j) => row(12, { [j]: 1 })),
  b: [-2, 3, 4, 1, 2, 1],
  c: row(12, { 0: 1, 1: 1, 2: 1, 5: 1, 8: 1, 11: 4 }),
  K: { fields: { f: 1, l: 1, q: 3, r: 3, s: 2 } },
};

/** q₀ ≥ |q₁| with (1 + i)q₁ = −1 + 7i, so q₁ = 3 + 4i; and a Hermitian block of least trace with X₂₁ = 0.6 + 0.8i. */
export const COMPLEX = {
  A: { re: [row(6, { 1: 1 }), row(6, { 3: 1 })], im: [row(6, { 1: 1 }), row(6, {})] },
  b: { re: [[-1], [0.6]], im: [[7], [0.8]] },
  c: row(6, { 0: 1, 2: 1, 5: 1 }),
  K: { fields: { q: 2, s: 2, xcomplex: 2, scomplex: 1, ycomplex: [1, 2] } },
};
