// Runs the editor's text in a new worker each time. That text comes from the gallery or the keyboard, and from nowhere else.
import { find, html } from "../dom.js";
import { Code } from "./code.js";
import { GALLERY } from "./gallery.js";
import type { Message } from "./messages.js";
import { render } from "./output.js";

const gallery = find("gallery", HTMLSelectElement);
const output = find("output", HTMLElement);
const state = find("run-state", HTMLElement);
const runButton = find("run", HTMLButtonElement);
const stopButton = find("stop", HTMLButtonElement);
const code = new Code(find("code", HTMLElement), run);

let worker: Worker | undefined;

function end(word: string): void {
  worker?.terminate();
  worker = undefined;
  state.textContent = word;
  if (document.activeElement === stopButton) runButton.focus();
  stopButton.disabled = true;
}

function fail(text: string, line?: number): void {
  const paragraph = html("p", line === undefined ? text : `Line ${line}: ${text}`);
  paragraph.className = "failure";
  output.append(paragraph);
  code.mark(line, text);
  end("failed");
}

function clear(): void {
  end("");
  output.replaceChildren();
  code.mark();
}

function run(): void {
  clear();
  state.textContent = "running";
  stopButton.disabled = false;
  worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  worker.onmessage = ({ data }: MessageEvent<Message>): void => {
    if (data.kind === "output") output.append(render(data.values));
    else if (data.kind === "done") end("done");
    else fail(data.text, data.line ?? (data.text.startsWith("SyntaxError") ? code.lineOf(data.text) : undefined));
  };
  worker.onerror = ({ message }): void => fail(message ?? "The worker could not be loaded.");
  worker.postMessage(code.text);
}

export function startEditorPanel(): void {
  const load = (): void => {
    clear();
    code.text = GALLERY[gallery.selectedIndex][1];
  };
  gallery.append(...GALLERY.map(([title]) => new Option(title)));
  gallery.addEventListener("change", load);
  runButton.addEventListener("click", run);
  stopButton.addEventListener("click", () => end("stopped"));
  load();
}
