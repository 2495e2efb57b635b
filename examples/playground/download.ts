import { find, html } from "./dom.js";

export interface Download {
  /** Withdraws the last file, and names the next. */
  reset(name: string): void;
  offer(content: Blob): void;
}

/** Makes the button of that id save a file. */
export function downloadBy(id: string): Download {
  const [button, link] = [find(id, HTMLButtonElement), html("a")];
  button.addEventListener("click", () => link.click());
  return {
    reset(name): void {
      URL.revokeObjectURL(link.href);
      link.download = name;
      button.disabled = true;
    },
    offer(content): void {
      link.href = URL.createObjectURL(content);
      button.disabled = false;
    },
  };
}
