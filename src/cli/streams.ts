// Writes go straight to the descriptors: Node's streams take milliseconds to load, and buffer while a solve runs.
import { writeSync } from "node:fs";

export const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
const RETRY_MILLISECONDS = 2;

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    }
  }
}

/** Progress and messages are not worth losing a solve for, so a closed standard error is let be. */
export function tell(line: string): void {
  try {
    // File names may hold anything, and must not drive the terminal.
    writeAll(STANDARD_ERROR, Buffer.from(`${line.replace(/[^\n -~\u00a0-\uffff]/g, "\ufffd")}\n`));
  } catch {}
}
