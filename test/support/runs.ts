import { range } from "./matrices.js";

/** The seeds of a property: a few, or all of them where SEMIDEF_LONG is set. */
export const seeds = (few: number, all: number) => range(process.env.SEMIDEF_LONG ? all : few);

/** The stage whose run gave an optimum, and undefined for any other status. */
export const solvedBy = ({ status, runs }) =>
  status === "optimal" ? runs.find(({ isAnswer }) => isAnswer).stage : undefined;
