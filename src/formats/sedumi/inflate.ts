// Unpacks zlib and gzip data into an array of the size that it declares. fflate checks no sums, so that is done here.
import { gunzipSync, Unzlib, unzlibSync } from "fflate/browser";
import { isRefusal, SemidefError } from "../../error.js";

/** Deflate codes at most 258 bytes in two bits. */
const MOST_EXPANSION = 1032;
const MOST_BYTES = 2 ** 31 - 1;
/** The bytes of input that are unpacked at a time, while only the start of the output is wanted. */
const CHUNK = 256;
const ADLER_MODULUS = 65_521;
const CRC_POLYNOMIAL = 0xedb88320;
/** The bytes of gzip's shortest header and its trailer. */
const GZIP_OVERHEAD = 18;

export const damaged = (cause: string): SemidefError => new SemidefError(`the MAT file is damaged: ${cause}`);
export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let k = 0; k < bytes.length; k++) {
    low = (low + bytes[k]) % ADLER_MODULUS;
    high = (high + low) % ADLER_MODULUS;
  }
  return high * 2 ** 16 + low;
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let rest = byte;
    for (let bit = 0; bit < 8; bit++) rest = (rest >>> 1) ^ (rest & 1 ? CRC_POLYNOMIAL : 0);
    return rest;
  });
  let sum = -1;
  for (let k = 0; k < bytes.length; k++) sum = (sum >>> 8) ^ table[(sum ^ bytes[k]) & 0xff];
  return ~sum >>> 0;
}

/** Turns an error of fflate into a refusal. */
function refusingDamage<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isRefusal(error) ? error : damaged("its compressed data cannot be unpacked");
  }
}

function roomFor(size: number, packed: Uint8Array, earlier = 0): Uint8Array<ArrayBuffer> {
  if (size > MOST_EXPANSION * packed.length) throw damaged(`${packed.length} bytes cannot unpack to ${size}`);
  if (earlier + size > MOST_BYTES) throw new SemidefError("the MAT file unpacks to over 2 GiB", { code: "too-large" });
  return new Uint8Array(size);
}

/** The first `count` bytes of zlib data, or as many as it has. */
export function inflateStart(packed: Uint8Array, count: number): Uint8Array {
  const start: number[] = [];
  const stream = new Unzlib((chunk) => start.push(...chunk.subarray(0, count - start.length)));
  refusingDamage(() => {
    for (let at = 0; at < packed.length && start.length < count; at += CHUNK)
      stream.push(packed.subarray(at, at + CHUNK), at + CHUNK >= packed.length);
  });
  return Uint8Array.from(start);
}

/** `earlier` counts the bytes that other parts of the file have unpacked to. */
export function inflate(packed: Uint8Array, size: number, earlier: number): Uint8Array {
  const out = roomFor(size, packed, earlier);
  const bytes = refusingDamage(() => unzlibSync(packed, { out }));
  if (adler32(bytes) !== viewOf(packed).getUint32(packed.length - 4)) throw damaged("a checksum does not match");
  return bytes;
}

/** Bytes that are not gzipped are returned as they are. */
export function gunzip(packed: Uint8Array): Uint8Array {
  if (packed[0] !== 0x1f || packed[1] !== 0x8b) return packed;
  if (packed.length < GZIP_OVERHEAD) throw damaged("its gzip data is cut short");
  const trailer = viewOf(packed.subarray(-8));
  const out = roomFor(trailer.getUint32(4, true), packed);
  const bytes = refusingDamage(() => gunzipSync(packed, { out }));
  if (crc32(bytes) !== trailer.getUint32(0, true)) throw damaged("its gzip checksum does not match");
  return bytes;
}
