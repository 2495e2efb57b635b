import { readFileSync } from "node:fs";
import { isCbf } from "../formats/cbf-lines.js";
import { EXIT, Failure, reasonOf } from "./failure.js";
import { type Job, sdpaJob } from "./job.js";

/** The most that Node reads from a file at once; the same holds for what a gzip file unpacks to. */
const LARGEST_INPUT = 2 ** 31 - 1;
const TOO_LARGE = ["ERR_FS_FILE_TOO_LARGE", "ERR_BUFFER_TOO_LARGE"];

export const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

/** As a stream, since a blocking read fails on a pipe or terminal that another program left non-blocking. */
async function readStandardInput(): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  for await (const chunk of process.stdin) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function readBytes(path: string): Promise<Uint8Array> {
  let step = "read";
  try {
    const bytes = path === "-" ? await readStandardInput() : readFileSync(path);
    if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
    step = "decompress";
    // Loaded only when needed, for the sake of the start-up time.
    const { gunzipSync } = await import("node:zlib");
    return gunzipSync(bytes, { maxOutputLength: LARGEST_INPUT });
  } catch (error) {
    const exitCode = TOO_LARGE.includes((error as NodeJS.ErrnoException).code ?? "") ? EXIT.tooLarge : EXIT.unreadable;
    throw new Failure(exitCode, `cannot ${step} ${nameOf(path)}: ${reasonOf(error)}`);
  }
}

export async function readJob(path: string, onWarning: (message: string) => void): Promise<Job> {
  const bytes = await readBytes(path);
  // Loaded only when needed, like zlib.
  if (isCbf(bytes)) return (await import("./cbf-job.js")).cbfJob(bytes, { onWarning });
  return sdpaJob(bytes, { onWarning });
}
