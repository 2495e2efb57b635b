import { solve } from "semidef";
import { eigenSymmetric } from "semidef/linalg";
import { range } from "../support/matrices.js";

export const answer = ({ problem, read }, options = {}) => read(solve(problem, options));
export const eigenvalues = (matrix) => [...eigenSymmetric(matrix).values];
export const cycle = (n: number) => range(n).map((i) => [i, (i + 1) % n]);
export const pairs = (n: number) => range(n).flatMap((i) => range(i).map((j) => [i, j]));
