// The terms that a plain problem takes as they stand.

import type { Program, Reader, SpectralPart } from "../compile/program.js";
import { addBlock } from "../compile/program.js";
import type { Affine } from "../linear/affine.js";
import { add, fromNumber, isFixed, realRow, scale, timesIdentity } from "../linear/affine.js";
import type { Term } from "../linear/terms.js";
import { runs } from "../linear/terms.js";
import type { Rule } from "./atom.js";

/** M ⪰ 0, for a function that is finite on the boundary of its domain, and so cannot keep the iterates off it. */
export function addDomain(program: Program, argument: Affine): void {
  addBlock(program, { matrix: scale(argument, -1) });
}

/** An entropy's argument is raised by this, which is above rounding, so that one that is singular everywhere has a slope. */
const LIFT = 1e-13;

function lifted(part: SpectralPart): SpectralPart {
  const raise = (a: Affine): Affine => (isFixed(a) ? a : add(a, timesIdentity(fromNumber(LIFT), a.rows)));
  if (part.kind !== "trace-x-log-x" && part.kind !== "relative-entropy") return part;
  return { ...part, argument: raise(part.argument), reference: part.reference && raise(part.reference) };
}

/** `partOf` gives the convex one of ± the term. */
export function smoothly(partOf: (...args: Affine[]) => SpectralPart): Pick<Rule, "bound" | "isDirect" | "minimize"> {
  return {
    isDirect: true,
    minimize: (program, weight, ...args) => program.spectral.push({ ...partOf(...args), weight }),
    bound(this: Rule, program, limit, ...args): Reader {
      const part = partOf(...args);
      const isBarrier = part.kind === "negative-log-det" || (part.exponent ?? 0) < 0;
      if (!isBarrier) for (const a of args) if (!isFixed(a)) addDomain(program, a);
      return addBlock(program, { matrix: scale(limit, -this.curvature), curve: lifted(part) });
    },
  };
}

export function minimizeSquares(program: Program, weight: readonly Term[], a: Affine): void {
  for (const terms of runs(realRow(a).re.all(), (term) => term.at)) program.squares.push({ terms, weight });
}
