// Reads and solves off the page's thread. `solveAsync` yields between steps, which lets "cancel" through.
import type { Options, Result } from "semidef";
import { parseCbf, parseSdpa, parseSedumi, type SedumiModel, writeSolution } from "semidef/formats";
import { solveAsync } from "semidef/threads";
import { EXAMPLES } from "./catalog.js";
import type { Reply, Request, Task } from "./messages.js";

interface Solved {
  result: Omit<Result, "status"> & { status: string };
  /** What the download holds beside the figures. */
  values: object;
  remarks: string[];
  /** CSDP's solution file, for an SDPA file. */
  text?: string;
}

const reply = (message: Reply): void => postMessage(message);
const valuesOf = ({ x, multipliers, certificate }: Result): object => ({ x, multipliers, certificate });

async function solveExample(index: number, options: Options): Promise<Solved> {
  const { problem, explain } = EXAMPLES[index].build();
  const result = await solveAsync(problem, options);
  if (result.status !== "optimal") return { result, values: valuesOf(result), remarks: [] };
  const { answer, sentence } = explain(result);
  return { result, values: { answer, ...valuesOf(result) }, remarks: [sentence] };
}

async function unpacked(file: Blob): Promise<Blob> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  if (first !== 0x1f || second !== 0x8b) return file;
  return new Response(file.stream().pipeThrough(new DecompressionStream("gzip"))).blob().catch(() => {
    throw new Error("the gzip data is damaged or cut short");
  });
}

async function solveFile(file: File, options: Options): Promise<Solved> {
  const content = await unpacked(file);
  const bytes = new Uint8Array(await content.arrayBuffer());
  const remarks: string[] = [];
  const parsing = { onWarning: (warning: string): void => void remarks.push(`Warning: ${warning}.`) };
  const isCbf = /\.cbf(\.gz)?$/i.test(file.name) || /^[ \t]*VER[ \t]*$/m.test(await content.slice(0, 1 << 16).text());
  const isMat = /\.mat(\.gz)?$/i.test(file.name) || (await content.slice(0, 6).text()) === "MATLAB";
  if (!isCbf && !isMat) {
    const problem = parseSdpa(bytes, parsing);
    const result = await solveAsync(problem, options);
    return { result, values: valuesOf(result), remarks, text: writeSolution(problem, result) };
  }
  const { model, scalars, matrices } = isMat
    ? parseSedumi(bytes)
    : (parseCbf(bytes, parsing) as Omit<SedumiModel, "equations">);
  const { status, message, objective, dualObjective, value, result } = await model.solveAsync(options);
  const values = result.certificate ? {} : { x: value(scalars), matrices: matrices.map(value) };
  return { result: { ...result, status, message, objective, dualObjective }, values, remarks };
}

async function run({ source, options: chosen }: Task, signal: AbortSignal): Promise<Reply> {
  const options: Options = {
    ...chosen,
    signal,
    onProgress: ({ k, objective, errors }) => reply({ kind: "progress", k, objective, errors }),
  };
  const solving = typeof source === "number" ? solveExample(source, options) : solveFile(source, options);
  const { result, values, remarks, text } = await solving;
  const { x: _x, multipliers: _multipliers, certificate: _certificate, ...figures } = result;
  const json = JSON.stringify({ ...figures, ...values }, (_, part) =>
    ArrayBuffer.isView(part) ? Array.from(part as Float64Array) : part,
  );
  const solution = new Blob([json], { type: "application/json" });
  return {
    kind: "outcome",
    ...figures,
    remarks,
    solution,
    solutionFile: text === undefined ? undefined : new Blob([text]),
  };
}

let controller: AbortController | undefined;

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  if (data === "cancel") return controller?.abort();
  controller = new AbortController();
  run(data, controller.signal).then(reply, ({ message }: Error) => reply({ kind: "failure", message }));
});
