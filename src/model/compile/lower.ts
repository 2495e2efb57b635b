// From an objective and constraints to a program.

import type { Atom } from "../atoms/atom.js";
import { isAtom, outputOf } from "../atoms/atom.js";
import type { Affine } from "../linear/affine.js";
import { add, dependsOn, entryCount, entryOf, gather, mapParts, termsWith } from "../linear/affine.js";
import { lengthOf } from "../linear/images.js";
import { split } from "../linear/parameters.js";
import { withoutSums } from "../linear/sums.js";
import type { Term } from "../linear/terms.js";
import { ATOMS, contentsOf, merge, moved, SUMS } from "../linear/terms.js";
import type { Entries } from "../linear/values.js";
import { isSum, scaleEntries } from "../linear/values.js";
import { CHECK, type Comparison, DIFFERENCE, RELATION } from "../relation.js";
import { withCheapSquares } from "./objective.js";
import type { Program, Reader } from "./program.js";
import { addBlock, newProgram } from "./program.js";
import { addRows } from "./rows.js";
import { FEW_COPIES, withoutLongSums } from "./sums.js";
import { withSharedEntries } from "./twins.js";

/** A limit with more terms than this in each entry gets a variable, since a rule may repeat its limit in many rows. */
const LONGEST_LIMIT = 4;

class Lowering {
  readonly program: Program = newProgram();
  /** The atoms whose variables are in use, and of one that acts on each entry, which of them. */
  readonly #used = new Map<Atom, Set<number>>();
  /** Lists of terms that `finish` searches for atoms. It grows during the search, by the arguments of those found. */
  readonly #unread = new Set<readonly Term[]>();
  /** How many entries of each atom's arguments its direct bounds have copied. */
  readonly #copied = new Map<Atom, number>();

  constraint({ [RELATION]: relation, [DIFFERENCE]: { affine }, [CHECK]: check }: Comparison): Reader {
    if (check) this.program.checks.push(check);
    if (relation === "entrywise" && dependsOn(affine, ATOMS)) this.program.composite.push(affine);
    const direct = relation === "definite" ? undefined : this.#boundDirectly(affine);
    if (direct) return direct;
    this.#mention(affine);
    if (relation === "equal" || relation === "entrywise") return addRows(this.program, affine, relation === "equal");
    return addBlock(this.program, { matrix: affine, isStrict: relation === "definite" });
  }

  objective(affine: Affine): void {
    const linear: Term[] = [];
    for (const term of withoutSums(affine).re.all()) if (!this.#minimizeDirectly(term)) linear.push(term);
    const shared = withSharedEntries(linear);
    this.#unread.add(shared);
    this.program.objective = merge(shared.concat(this.program.objective));
  }

  /** Bounds the variable of every atom that is in use. */
  finish(): void {
    for (const terms of this.#unread) {
      for (const term of terms) {
        if ((term.variable.contents & ATOMS) === 0) continue;
        const [, { variable, index }] = split(term);
        if (isAtom(variable)) this.#use(variable, index);
        else if (isSum(variable)) this.#unread.add(variable.addends);
      }
    }
    for (const [atom, indices] of this.#used) {
      const entries = [...indices];
      const isPart = atom.rule.shape === "entrywise" && entries.length < atom.count;
      const [limit, ...args] = [outputOf(atom), ...atom.args].map((a) =>
        isPart ? gather(a, entries.length, 1, (k) => entries[k]) : a,
      );
      atom.rule.bound(this.program, limit, ...args);
    }
  }

  /** Puts the term's atom into the objective with no variable, if its rule can. Returns whether it did. */
  #minimizeDirectly(term: Term): boolean {
    if ((term.variable.contents & ATOMS) === 0) return false;
    const [factor, { variable: atom, index }] = split(term);
    if (!isAtom(atom) || !atom.rule.minimize) return false;
    const args = atom.rule.shape === "entrywise" ? atom.args.map((a) => entryOf(a, index)) : atom.args;
    atom.rule.minimize(this.program, [moved(factor, 0, atom.rule.curvature)], ...args);
    this.#mention(...args);
    return true;
  }

  #mention(...affines: readonly Affine[]): void {
    for (const a of affines) for (const terms of termsWith(a, ATOMS)) this.#unread.add(terms);
  }

  #use(atom: Atom, index: number): void {
    const indices = this.#used.get(atom) ?? new Set();
    const isEntrywise = atom.rule.shape === "entrywise" && atom.count > 1;
    if (isEntrywise ? indices.has(index) : indices.size > 0) return;
    this.#used.set(atom, indices.add(index));
    this.#mention(
      ...(isEntrywise ? atom.args.filter((a) => dependsOn(a, ATOMS)).map((a) => entryOf(a, index)) : atom.args),
    );
  }

  /** Where a constraint is a multiple of a whole atom plus a rest, the rest is its limit, and it needs no variable. */
  #boundDirectly(difference: Affine): Reader | undefined {
    const first = dependsOn(difference, ATOMS)
      ? difference.re.all().find(({ variable }) => isAtom(variable))
      : undefined;
    if (!first) return undefined;
    const { variable: atom, weight } = first;
    if (!isAtom(atom) || !atom.rule.isDirect) return undefined;
    const copied = this.#copied.get(atom) ?? 0;
    if (copied > FEW_COPIES) return undefined;
    const output = outputOf(atom);
    if (output.rows !== difference.rows || output.columns !== difference.columns) return undefined;
    const rest = add(output, difference, -1 / weight);
    const limit = mapParts(rest, rest.rows, rest.columns, (part) => [...part.all()]);
    const terms = [...limit.re.all(), ...limit.im.all()];
    const isLong =
      atom.rule.shape !== "matrix" &&
      ((contentsOf(terms) & SUMS) !== 0 || lengthOf(terms) > LONGEST_LIMIT * entryCount(difference));
    if (isLong || terms.some(({ variable }) => variable === atom)) return undefined;
    this.#copied.set(
      atom,
      atom.args.reduce((total, a) => total + entryCount(a), copied),
    );
    this.#mention(limit, ...atom.args);
    const read = atom.rule.bound(this.program, limit, ...atom.args) as Reader;
    return (multipliers): Entries => scaleEntries(read(multipliers), 1 / Math.abs(weight));
  }
}

export interface Lowered {
  program: Program;
  readers: Map<Comparison, Reader>;
  /** Whether a long sum has a variable. */
  isShared: boolean;
}

export function lower(objective: Affine, constraints: Comparison[], mayShare: boolean): Lowered {
  const lowering = new Lowering();
  const readers = new Map<Comparison, Reader>();
  for (const constraint of constraints)
    if (!readers.has(constraint)) readers.set(constraint, lowering.constraint(constraint));
  lowering.objective(objective);
  lowering.finish();
  const { program, isShared } = withoutLongSums(lowering.program, mayShare);
  return { program: withCheapSquares(program), readers, isShared };
}
