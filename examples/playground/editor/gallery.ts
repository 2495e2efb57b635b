/// <reference types="vite/client" />
// The models to start from. Each is a program that also runs in Node.
import control from "./gallery/control.js?raw";
import graphs from "./gallery/graphs.js?raw";
import quantum from "./gallery/quantum.js?raw";
import squares from "./gallery/squares.js?raw";
import statistics from "./gallery/statistics.js?raw";

export const GALLERY: [title: string, code: string][] = [
  ["Statistics: the nearest correlations", statistics],
  ["Control: H∞ state feedback", control],
  ["Sums of squares: a global minimum", squares],
  ["Quantum: a bound on entanglement", quantum],
  ["Graphs: Lovász's number", graphs],
];
