import { startEditorPanel } from "./editor/panel.js";
import { startEllipsePanel } from "./ellipse-panel.js";
import { startPathsPanel } from "./paths-panel.js";
import { startSolvePanel } from "./solve-panel.js";

startSolvePanel();
startPathsPanel();
startEllipsePanel();
startEditorPanel();
