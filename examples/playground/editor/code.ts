// The text editor. In a shadow root its styles are adopted sheets, which a content security policy lets through.
import { javascript } from "@codemirror/lang-javascript";
import { ensureSyntaxTree } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { keymap } from "@codemirror/view";
import { basicSetup, EditorView } from "codemirror";

const THEME = EditorView.theme({
  "&": { height: "100%", background: "#fff", color: "#1c2230", fontSize: "13px", colorScheme: "light" },
});

export class Code {
  private readonly view: EditorView;

  constructor(host: HTMLElement, onRun: () => void) {
    const root = host.attachShadow({ mode: "open" });
    const run = (): boolean => {
      onRun();
      return true;
    };
    const label = EditorView.contentAttributes.of({ "aria-label": "Program" });
    const extensions = [keymap.of([{ key: "Mod-Enter", run }]), basicSetup, javascript(), THEME, label];
    this.view = new EditorView({ root, parent: root, extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Undoing brings back what was there. */
  set text(insert: string) {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert }, scrollIntoView: true });
  }

  /** For an error that an engine finds before it runs a module, and reports with no place. */
  lineOf(message: string): number | undefined {
    const { state } = this.view;
    const places: number[] = [];
    ensureSyntaxTree(state, state.doc.length)?.iterate({
      enter: ({ type, from }) => void (type.isError && places.push(from)),
    });
    const [, missing] = /export named:? '(\w+)'/.exec(message) ?? [];
    const [, twice] = /'(\w+)' has already been declared/.exec(message) ?? [];
    if (missing) places.push(this.text.search(new RegExp(`import[^;]*\\b${missing}\\b`)));
    if (twice)
      places.push([...this.text.matchAll(new RegExp(`(const|let|class) +${twice}\\b`, "g"))].at(-1)?.index ?? -1);
    return places[0] >= 0 ? state.doc.lineAt(places[0]).number : undefined;
  }

  /** With no line, takes the mark away. */
  mark(line?: number, message = ""): void {
    const { state } = this.view;
    if (line === undefined || line > state.doc.lines) {
      this.view.dispatch(setDiagnostics(state, []));
      return;
    }
    const { from, to } = state.doc.line(line);
    const marks = setDiagnostics(state, [{ from, to, severity: "error", message }]);
    this.view.dispatch(marks, { selection: { anchor: from }, scrollIntoView: true });
  }
}
