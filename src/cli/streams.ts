// Writes go straight to the descriptors: Node's streams take milliseconds to load, and buffer while a solve runs.
import { writeSync } from "node:fs";
import { EXIT, Failure, reasonOf } from "./failure.js";

export const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
const RETRY_MILLISECONDS = 2;

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      sleep(RETRY_MILLISECONDS);
    }
  }
}

/** File names may hold anything, and must not drive the terminal. */
export const printable = (text: string): string => text.replace(/[^\n -~\u00a0-\uffff]/g, "\ufffd");

/** Progress and messages are not worth losing a solve for, so a closed standard error is let be. */
export function tell(line: string): void {
  try {
    writeAll(STANDARD_ERROR, Buffer.from(`${printable(line)}\n`));
  } catch {}
}

export function print(text: string): void {
  try {
    writeAll(STANDARD_OUTPUT, Buffer.from(text));
  } catch (error) {
    // A reader that has had enough, such as head, is no failure.
    if ((error as NodeJS.ErrnoException).code === "EPIPE") return;
    throw new Failure(EXIT.unwritable, `cannot write standard output: ${reasonOf(error)}`);
  }
}
