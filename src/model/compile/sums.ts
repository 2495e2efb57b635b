import { holdsSums, sumOf, writeOut } from "../linear/sums.js";
import { merge, moved, newVariable, type Term } from "../linear/terms.js";
import { isStandIn, type LongSum, type StandIn } from "../linear/values.js";
import { withResiduals } from "./objective.js";
import { mapProgram, type Program, type Row, type Square } from "./program.js";

/** Copies of fewer terms than this take a few megabytes, which is not worth a variable. */
export const FEW_COPIES = 1e5;
/** A variable must also save this factor in terms. */
const LEAST_SAVING = 30;

/** The weight of each use of each sum. */
function usesOf(program: Program): Map<LongSum, number[]> {
  const uses = new Map<LongSum, number[]>();
  mapProgram(program, holdsSums, (list) => {
    for (const term of list) {
      const sum = sumOf(term);
      if (sum && !uses.get(sum)?.push(term.weight)) uses.set(sum, [term.weight]);
    }
    return [];
  });
  return uses;
}

/** The new rows come last. With `mayShare` false there are none. */
export function withoutLongSums(program: Program, mayShare: boolean): { program: Program; isShared: boolean } {
  const uses = usesOf(program);
  if (uses.size === 0) return { program, isShared: false };
  const shared = new Map<LongSum, Term[]>();
  const rows: Row[] = [];
  for (const [sum, weights] of mayShare ? uses : []) {
    const copies = weights.length * sum.addends.length;
    if (copies <= Math.max(FEW_COPIES, LEAST_SAVING * (weights.length + sum.addends.length))) continue;
    // The variable is the sum as it is used, such as the mean, and so has the unit of its neighbours.
    const unit = Math.abs(weights[weights.length >> 1]);
    const variable: StandIn = { ...newVariable(1), standsFor: sum.addends.map((term) => moved(term, 0, unit)) };
    const unknown = { at: 0, variable, index: 0, weight: 1 };
    shared.set(sum, [moved(unknown, 0, 1 / unit)]);
    rows.push({ terms: merge([...variable.standsFor, moved(unknown, 0, -1)]), isEquality: true });
  }
  const written = mapProgram(program, holdsSums, (list) => writeOut(list, (sum) => shared.get(sum) ?? sum.addends));
  if (rows.length === 0) return { program: written, isShared: false };
  // Multiplied out, the squares of x − mean(x) would cancel in one long row of the Hessian.
  const holdsShared = ({ terms }: Square): boolean => terms.some(({ variable }) => isStandIn(variable));
  return { program: withResiduals({ ...written, rows: written.rows.concat(rows) }, holdsShared), isShared: true };
}
