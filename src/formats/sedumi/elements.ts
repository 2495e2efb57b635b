// The tagged elements of a MAT file of level 5. No size is believed beyond the bytes that are there.
import { requireHeap } from "../../heap.js";
import { damaged, inflate, inflateStart, viewOf } from "./inflate.js";

const UINT8 = 2;
const COMPRESSED = 15;
const TAG_BYTES = 8;

type Getter = (view: DataView, at: number, isLittle: boolean) => number;

/** By an element's type: the bytes of one number, and how to read it. */
const NUMBERS: Record<number, [bytes: number, get: Getter] | undefined> = {
  1: [1, (view, at): number => view.getInt8(at)],
  2: [1, (view, at): number => view.getUint8(at)],
  3: [2, (view, at, isLittle): number => view.getInt16(at, isLittle)],
  4: [2, (view, at, isLittle): number => view.getUint16(at, isLittle)],
  5: [4, (view, at, isLittle): number => view.getInt32(at, isLittle)],
  6: [4, (view, at, isLittle): number => view.getUint32(at, isLittle)],
  7: [4, (view, at, isLittle): number => view.getFloat32(at, isLittle)],
  9: [8, (view, at, isLittle): number => view.getFloat64(at, isLittle)],
  12: [8, (view, at, isLittle): number => Number(view.getBigInt64(at, isLittle))],
  13: [8, (view, at, isLittle): number => Number(view.getBigUint64(at, isLittle))],
};

/** A list that is read in place: a byte of the file would be eight in an array of doubles. */
export interface Numbers {
  readonly length: number;
  at(index: number): number;
}

/** A cursor over consecutive elements. */
export class Elements {
  private position = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly isLittle: boolean,
    /** The bytes that the whole file has unpacked to so far. */
    private readonly unpacked: { bytes: number } = { bytes: 0 },
  ) {}

  get hasMore(): boolean {
    return this.position < this.bytes.length;
  }

  /** The elements inside the next one, which is unpacked if it is compressed. */
  inner(): Elements {
    const { type, data } = this.next();
    if (type !== COMPRESSED) return new Elements(data, this.isLittle, this.unpacked);
    const tag = inflateStart(data, TAG_BYTES);
    if (tag.length < TAG_BYTES) throw damaged("a compressed variable is empty");
    const size = TAG_BYTES + viewOf(tag).getUint32(4, this.isLittle);
    const whole = inflate(data, size, this.unpacked.bytes);
    this.unpacked.bytes += size;
    return new Elements(new Elements(whole, this.isLittle).next().data, this.isLittle, this.unpacked);
  }

  /** An element with one of `byteCounts` bytes holds a number in each, whatever its tag says. */
  numbers(byteCounts: number[] = []): Numbers {
    const { type, data } = this.next();
    const [width, get] = NUMBERS[byteCounts.includes(data.length) ? UINT8 : type] ?? [];
    if (!width || !get) throw damaged(`an element of type ${type} stands where numbers should`);
    const view = viewOf(data);
    const length = Math.floor(data.length / width);
    return { length, at: (index): number => (index < length ? get(view, index * width, this.isLittle) : Number.NaN) };
  }

  /** One character for each byte. */
  text(): string {
    const { data } = this.next();
    requireHeap(data.length, "the file");
    return new TextDecoder().decode(data.map((byte) => byte & 0x7f));
  }

  private next(): { type: number; data: Uint8Array } {
    const { bytes, position, isLittle } = this;
    if (position + TAG_BYTES > bytes.length) throw damaged("it is cut short");
    const tag = viewOf(bytes.subarray(position));
    const first = tag.getUint32(0, isLittle);
    // Up to four bytes of data may stand in the tag, whose first word then has their number in its high half.
    const isSmall = first >>> 16 > 0;
    const type = isSmall ? first & 0xffff : first;
    const size = isSmall ? first >>> 16 : tag.getUint32(4, isLittle);
    const start = position + (isSmall ? 4 : TAG_BYTES);
    if (size > (isSmall ? 4 : bytes.length - start)) throw damaged("it is cut short");
    const padded = type === COMPRESSED ? size : TAG_BYTES * Math.ceil(size / TAG_BYTES);
    this.position = isSmall ? position + TAG_BYTES : start + padded;
    return { type, data: bytes.subarray(start, start + size) };
  }
}
