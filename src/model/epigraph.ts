// atom ⪯ upper as rows, cones and blocks, for each kind of atom.

import {
  type Affine,
  add,
  bordered,
  freeMatrix,
  fromNumber,
  gather,
  hasImaginaryPart,
  realPart,
  scale,
  selfAdjointMatrix,
  timesIdentity,
  trace,
} from "./affine.js";
import type { Atom } from "./node.js";
import { addBlock, addRows, addSecondOrder, newEntries, type Program, type Reader } from "./program.js";

/**
 * The solver cannot see the domain of a callback, so that of an entropy is stated as log M ⪰ (log of this) I, which
 * makes it start and stay inside. An eigenvalue this small adds nothing to an entropy.
 */
const LEAST_EIGENVALUE = 1e-16;
/** Its argument is raised by this, which is above rounding, so that one that is singular everywhere has a domain. */
const LIFT = 1e-13;

/** Adds atom ⪯ upper. The reader gives the multiplier of that inequality. */
export function bound(program: Program, { kind, argument }: Atom, upper: Affine): Reader {
  switch (kind) {
    case "row-norm":
      return boundRowNorms(program, argument, upper);
    case "sum-of-squares":
      return addSecondOrder(program, [upper, fromNumber(0.5)], argument);
    case "nuclear-norm":
      return boundNuclearNorm(program, argument, upper);
    case "largest-eigenvalue": {
      const matrix = add(argument, timesIdentity(upper, argument.rows), -1);
      return sumOfTraces([addBlock(program, { matrix })]);
    }
    case "negative-log-det":
      return boundNegativeLogDet(program, argument, upper);
    case "trace-x-log-x": {
      const lifted = add(argument, timesIdentity(fromNumber(LIFT), argument.rows));
      addBlock(program, {
        matrix: timesIdentity(fromNumber(Math.log(LEAST_EIGENVALUE)), argument.rows),
        curve: { kind: "negative-log", argument: lifted },
      });
      return addBlock(program, { matrix: scale(upper, -1), curve: { kind, argument: lifted } });
    }
    default:
      return addBlock(program, { matrix: scale(upper, -1), curve: { kind, argument } });
  }
}

/** A new variable that is at least the atom. */
export function epigraph(program: Program, atom: Atom): Affine {
  const isMatrix = atom.kind === "square" || atom.kind === "negative-log";
  const upper = isMatrix ? selfAdjointMatrix(atom.argument.rows, hasImaginaryPart(atom.argument)) : freeMatrix(1, 1);
  bound(program, atom, upper);
  return upper;
}

/** The multiplier of a scalar that stands in every diagonal entry of those constraints. */
function sumOfTraces(readers: Reader[]): Reader {
  return (multipliers) => {
    const sum = newEntries(1);
    for (const read of readers) {
      const { re } = read(multipliers);
      const size = Math.sqrt(re.length);
      for (let i = 0; i < size; i++) sum.re[0] += re[i * (size + 1)];
    }
    return sum;
  };
}

function boundRowNorms(program: Program, argument: Affine, upper: Affine): Reader {
  const { rows, columns } = argument;
  const readers = Array.from({ length: rows }, (_, i) => {
    const row = gather(argument, 1, columns, (j) => i * columns + j);
    if (columns > 1) return [addSecondOrder(program, [upper], row)];
    return [1, -1].map((sign) => addRows(program, add(scale(row, sign), upper, -1), false));
  });
  return sumOfTraces(readers.flat());
}

/** The nuclear norm of A is the least (trace U + trace V) / 2 with [U, A; Aᴴ, V] ⪰ 0. */
function boundNuclearNorm(program: Program, a: Affine, upper: Affine): Reader {
  const [top, bottom] = [a.rows, a.columns].map((size) => selfAdjointMatrix(size, hasImaginaryPart(a)));
  const whole = bordered(top, a, bottom);
  addBlock(program, { matrix: scale(whole, -1) });
  return addRows(program, add(scale(realPart(trace(whole)), 0.5), upper, -1), false);
}

/** −log det M is the least trace T with −log M ⪯ T. */
function boundNegativeLogDet(program: Program, argument: Affine, upper: Affine): Reader {
  const curve = { kind: "negative-log", argument } as const;
  if (argument.rows === 1) return addBlock(program, { matrix: scale(upper, -1), curve });
  const above = selfAdjointMatrix(argument.rows, hasImaginaryPart(argument));
  addBlock(program, { matrix: scale(above, -1), curve });
  return addRows(program, add(realPart(trace(above)), upper, -1), false);
}
