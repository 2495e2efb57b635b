// From an objective and constraints to a program.
import { type Affine, add, scale } from "./affine.js";
import { bound, epigraph } from "./epigraph.js";
import { type Atom, atomsOf, type Node, type WeightedAtom } from "./node.js";
import { addBlock, addRows, newProgram, type Program, type Reader, scaleEntries } from "./program.js";
import { type Constraint, RELATION, SIDE } from "./relation.js";

/** The atoms that the plain problem's objective takes as they are. */
const SMOOTH: readonly Atom["kind"][] = ["sum-of-squares", "negative-log-det", "trace-x-log-x"];

export function lower(
  objective: Node,
  constraints: Constraint[],
): { program: Program; readers: Map<Constraint, Reader> } {
  const program = newProgram();
  const readers = new Map<Constraint, Reader>();
  for (const constraint of constraints) {
    if (!readers.has(constraint)) readers.set(constraint, impose(program, constraint));
  }
  const rough: WeightedAtom[] = [];
  for (const term of atomsOf(objective)) (SMOOTH.includes(term.atom.kind) ? program.smooth : rough).push(term);
  program.objective = withEpigraphs(program, objective.affine, rough).re.all();
  return { program, readers };
}

function withEpigraphs(program: Program, affine: Affine, atoms: WeightedAtom[]): Affine {
  return atoms.reduce((sum, { atom, weight }) => add(sum, epigraph(program, atom), weight), affine);
}

/** The first atom is bounded by the rest of the constraint, so that a lone atom needs no variable of its own. */
function impose(program: Program, { [RELATION]: relation, [SIDE]: side }: Constraint): Reader {
  const [first, ...others] = atomsOf(side);
  const { affine } = side;
  if (first) {
    const read = bound(program, first.atom, scale(withEpigraphs(program, affine, others), -1 / first.weight));
    return (multipliers) => scaleEntries(read(multipliers), 1 / first.weight);
  }
  return relation === "semidefinite"
    ? addBlock(program, { matrix: affine })
    : addRows(program, affine, relation === "equal");
}
