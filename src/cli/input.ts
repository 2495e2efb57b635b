// Gets a problem's bytes, from a file or standard input, and unpacks them.
import { readFileSync, statSync } from "node:fs";
import { EXIT, Failure, reasonOf } from "./failure.js";

/** The most that Node reads from a file at once; the same holds for what a gzip file unpacks to. */
const LARGEST_INPUT = 2 ** 31 - 1;
/** Up to this size, a file is read or unpacked in a moment, and so in one piece. */
const AT_ONCE = 2 ** 25;
const CHUNK = 2 ** 20;

export const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

class TooLarge extends Error {
  constructor() {
    super("it holds over 2 GiB");
  }
}

/** Returns the total size. Waiting for each chunk lets signals and the time limit be heard. */
async function consume(chunks: AsyncIterable<Buffer>, take: (chunk: Buffer, at: number) => void): Promise<number> {
  let size = 0;
  for await (const chunk of chunks) {
    if (size + chunk.length > LARGEST_INPUT) throw new TooLarge();
    take(chunk, size);
    size += chunk.length;
  }
  return size;
}

/** Standard input is a stream, since a blocking read fails on a pipe or terminal that another program left non-blocking. */
async function read(path: string): Promise<Uint8Array> {
  const stats = path === "-" ? undefined : statSync(path);
  if (stats && stats.size > LARGEST_INPUT) throw new TooLarge();
  if (stats?.isFile())
    return stats.size <= AT_ONCE ? readFileSync(path) : (await import("node:fs/promises")).readFile(path);
  const chunks: Buffer[] = [];
  const stream = stats ? (await import("node:fs")).createReadStream(path) : process.stdin;
  await consume(stream, (chunk) => chunks.push(chunk));
  return Buffer.concat(chunks);
}

/** A large content is measured before any memory is taken for it. */
async function unpack(bytes: Uint8Array): Promise<Uint8Array> {
  // Loaded only when needed, for the sake of the start-up time.
  const { createGunzip, gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: AT_ONCE });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") throw error;
  }
  const chunks = (): AsyncIterable<Buffer> => createGunzip({ chunkSize: CHUNK }).end(bytes);
  const content = Buffer.allocUnsafe(await consume(chunks(), () => {}));
  await consume(chunks(), (chunk, at) => content.set(chunk, at));
  return content;
}

export async function readBytes(path: string): Promise<Uint8Array> {
  let step = "read";
  try {
    const bytes = await read(path);
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
    step = "decompress";
    return await unpack(bytes);
  } catch (error) {
    const exitCode = error instanceof TooLarge || error instanceof RangeError ? EXIT.tooLarge : EXIT.unreadable;
    throw new Failure(exitCode, `cannot ${step} ${nameOf(path)}: ${reasonOf(error)}`);
  }
}
