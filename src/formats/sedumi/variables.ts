// The variables of a MAT file of level 5. One is decoded only when it is asked for.
import { SemidefError } from "../../error.js";
import { requireHeap } from "../../heap.js";
import { Elements, type Numbers } from "./elements.js";
import { HEADER_BYTES, matKindOf } from "./header.js";
import { damaged, gunzip } from "./inflate.js";

const CLASS = { struct: 2, sparse: 5, lastNumeric: 15, opaque: 17 };
const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;
/** On the heap: the object, its cursor with a view of the file, and its place in a map. */
const BYTES_PER_VARIABLE = 600;

export interface MatMatrix {
  rows: number;
  columns: number;
  isComplex: boolean;
  /** The nonzeros, column by column. */
  forEach(visit: (row: number, column: number, re: number, im: number) => void): void;
}

export type MatVariables = Map<string, MatVariable>;

function holdsForAll(count: number, holds: (index: number) => boolean): boolean {
  for (let k = 0; k < count; k++) if (!holds(k)) return false;
  return true;
}

const isWholeUpTo = (value: number, most: number): boolean => Number.isInteger(value) && value >= 0 && value <= most;

/** Further dimensions count as more columns. */
function shapeOf({ length, at }: Numbers): [rows: number, columns: number] {
  if (length < 2 || !holdsForAll(length, (k) => isWholeUpTo(at(k), Infinity)))
    throw damaged("an array has impossible dimensions");
  let columns = 1;
  for (let k = 1; k < length; k++) columns *= at(k);
  return [at(0), columns];
}

export class MatVariable {
  readonly name: string = "";
  readonly rows: number = 0;
  readonly columns: number = 0;
  private readonly flags: number = CLASS.lastNumeric;
  private decodedFields: MatVariables | undefined;

  /** An empty field of a struct may have no elements at all. */
  constructor(private readonly elements: Elements) {
    requireHeap(BYTES_PER_VARIABLE, "the file");
    if (!elements.hasMore) return;
    this.flags = elements.numbers().at(0);
    if (this.class !== CLASS.opaque) [this.rows, this.columns] = shapeOf(elements.numbers());
    this.name = elements.text();
  }

  get count(): number {
    return this.rows * this.columns;
  }

  get isNumeric(): boolean {
    return this.class >= CLASS.sparse && this.class <= CLASS.lastNumeric;
  }

  get isStruct(): boolean {
    return this.class === CLASS.struct && this.count === 1;
  }

  private get class(): number {
    return this.flags & 0xff;
  }

  /** Of a struct. */
  get fields(): MatVariables {
    if (this.decodedFields) return this.decodedFields;
    const width = this.elements.numbers().at(0);
    const names = this.elements.text();
    if (!(width >= 1)) throw damaged("the names of a struct's fields have no length");
    this.decodedFields = new Map();
    for (let at = 0; at < names.length; at += width)
      this.decodedFields.set(names.slice(at, at + width).split("\0", 1)[0], new MatVariable(this.elements.inner()));
    return this.decodedFields;
  }

  /** May be called once. `path` names the variable in an error. */
  matrix(path: string): MatMatrix {
    const shape = { rows: this.rows, columns: this.columns, isComplex: (this.flags & COMPLEX_FLAG) !== 0 };
    if (this.count === 0) return { ...shape, forEach: (): void => {} };
    if (!this.isNumeric) throw new SemidefError("must be a numeric array", { path });
    return this.class === CLASS.sparse ? this.sparse(shape, path) : this.dense(shape, path);
  }

  /** The real parts, and the imaginary ones if there are any. */
  private values(count: number, isComplex: boolean, path: string, byteCounts?: number[]): Numbers["at"][] {
    const part = (): Numbers["at"] => {
      const { length, at } = this.elements.numbers(byteCounts);
      if (length < count) throw damaged(`${path} has ${length} of its ${count} numbers`);
      if (!holdsForAll(count, (k) => Number.isFinite(at(k))))
        throw new SemidefError("holds a NaN or an infinity", { path });
      return at;
    };
    return [part(), isComplex ? part() : (): number => 0];
  }

  private dense(shape: Omit<MatMatrix, "forEach">, path: string): MatMatrix {
    const { count } = this;
    const [re, im] = this.values(count, shape.isComplex, path);
    return {
      ...shape,
      forEach(visit): void {
        for (let k = 0; k < count; k++)
          if (re(k) || im(k)) visit(k % shape.rows, Math.floor(k / shape.rows), re(k), im(k));
      },
    };
  }

  private sparse(shape: Omit<MatMatrix, "forEach">, path: string): MatMatrix {
    const { rows, columns } = shape;
    const row = this.elements.numbers();
    const start = this.elements.numbers();
    const count = start.at(columns);
    const isSound =
      start.length === columns + 1 &&
      start.at(0) === 0 &&
      isWholeUpTo(count, row.length) &&
      holdsForAll(columns, (j) => isWholeUpTo(start.at(j), start.at(j + 1))) &&
      holdsForAll(count, (k) => isWholeUpTo(row.at(k), rows - 1));
    if (!isSound) throw damaged(`the indices of ${path} do not fit its size`);
    // MATLAB tags the values of a logical matrix as doubles, and stores a byte for each.
    const [re, im] = this.values(count, shape.isComplex, path, this.flags & LOGICAL_FLAG ? [count, row.length] : []);
    return {
      ...shape,
      forEach(visit): void {
        for (let j = 0; j < columns; j++)
          for (let k = start.at(j), end = start.at(j + 1); k < end; k++)
            if (re(k) || im(k)) visit(row.at(k), j, re(k), im(k));
      },
    };
  }
}

export function readVariables(input: Uint8Array): MatVariables {
  const bytes = gunzip(input);
  const kind = matKindOf(bytes);
  if (kind !== "little-endian" && kind !== "big-endian") {
    const cause = kind ? `the file is saved as ${kind}, which is not read` : "this is no MAT file of level 5";
    throw new SemidefError(`${cause}; in MATLAB or Octave, load it and then save("-v7", "problem.mat")`);
  }
  const elements = new Elements(bytes.subarray(HEADER_BYTES), kind === "little-endian");
  const variables: MatVariables = new Map();
  while (elements.hasMore) {
    const variable = new MatVariable(elements.inner());
    variables.set(variable.name, variable);
  }
  return variables;
}
