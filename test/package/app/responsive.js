// Counts the frames that the page draws while a long solve runs, and lets the fifth one stop it.
import { solveAsync } from "./node_modules/semidef/dist/esm/index.js";

const size = 800;
const indices = Array.from({ length: size }, (_, i) => i);
const constant = indices.map((i) => indices.map((j) => Math.sin(i * j)));
const coefficients = indices.map((i) => ({ size, rows: [i], columns: [i], values: [-1] }));
const objective = { linear: indices.map(() => 1) };

const controller = new AbortController();
let frames = 0;
const draw = () => (++frames === 5 ? controller.abort() : requestAnimationFrame(draw));
requestAnimationFrame(draw);
const { status } = await solveAsync(
  { variables: size, objective, constraints: [{ kind: "lmi", constant, coefficients }] },
  { signal: controller.signal },
);
console.log(JSON.stringify({ status, frames }));
