import { startEllipsePanel } from "./ellipse-panel.js";
import { startPathsPanel } from "./paths-panel.js";
import { startSolvePanel } from "./solve-panel.js";

startSolvePanel();
startPathsPanel();
startEllipsePanel();
