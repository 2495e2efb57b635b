// A convex or concave term is a rule applied to affine arguments. Its value is a variable, so that whatever can be done to
// a variable can be done to it; lowering bounds that variable by the rule.

import type { Program, Reader } from "../compile/program.js";
import type { Affine } from "../linear/affine.js";
import {
  dependsOn,
  entryCount,
  freeMatrix,
  hasImaginaryPart,
  isFixed,
  isInLowerTriangle,
  realPart,
  selfAdjointMatrix,
  termsWith,
} from "../linear/affine.js";
import { fixedFunction } from "../linear/parameters.js";
import type { Term, Variable } from "../linear/terms.js";
import { ATOMS, moved, newVariable, runs, Terms, UNKNOWNS } from "../linear/terms.js";
import type { Entries, Lookup, Values } from "../linear/values.js";
import {
  derivationOfSum,
  deriving,
  evaluateAffine,
  evaluateConstant,
  inputsOf,
  isStandIn,
  isSum,
} from "../linear/values.js";
import { fail } from "../node.js";

/** "by-sign" rises where its argument is non-negative, and falls where it is non-positive. */
export type Monotonicity = "increasing" | "decreasing" | "by-sign" | "none";

export interface Rule {
  /** A scalar, a function of each entry, or a function of a Hermitian matrix that is curved in the order ⪯. */
  readonly shape: "scalar" | "entrywise" | "matrix";
  /** 1 for convex, and −1 for concave. */
  readonly curvature: 1 | -1;
  /** The sign that every entry of the value has, if there is one. */
  readonly sign?: number;
  /** In each argument. The last stands for any further ones. */
  readonly monotonicity: readonly Monotonicity[];
  /** Whether that is meant in the order ⪯, and not entry by entry. */
  readonly isSpectral?: boolean;
  /** What to write where an argument has the wrong curvature. */
  readonly instead?: string;
  /** Not finite outside the domain. */
  value(...args: Values[]): number | Float64Array | Entries;
  /** Adds that a convex term is at most `limit`, or a concave one at least. */
  bound(program: Program, limit: Affine, ...args: Affine[]): Reader | undefined;
  /** Whether `limit` may be any expression, and `bound` returns the reader of that inequality's multiplier. */
  readonly isDirect?: boolean;
  /** Adds a non-negative weight times the term, negated if concave, to the objective, with no variable for it. */
  minimize?(program: Program, weight: readonly Term[], ...args: Affine[]): void;
  /** Of a matrix function: its trace. */
  readonly trace?: Rule;
}

export interface Atom extends Variable {
  readonly rule: Rule;
  readonly args: readonly Affine[];
}

export const isAtom = (variable: Variable): variable is Atom => "rule" in variable;

/** The matrix of an atom's unknowns. */
export function outputOf(atom: Atom): Affine {
  const [first] = atom.args;
  if (atom.rule.shape === "matrix") return selfAdjointMatrix(first.rows, hasImaginaryPart(first), atom);
  return atom.rule.shape === "scalar" ? freeMatrix(1, 1, atom) : freeMatrix(first.rows, first.columns, atom);
}

function ruleValues(rule: Rule, args: Values[]): Values {
  const value = rule.value(...args);
  const { rows, columns } = rule.shape === "scalar" ? { rows: 1, columns: 1 } : args[0];
  if (typeof value !== "number" && "re" in value) return { ...args[0], ...value };
  const re = typeof value === "number" ? Float64Array.of(value) : value;
  return { rows, columns, re, im: new Float64Array(re.length), isComplex: false };
}

/** The unknowns that give its output the rule's value. */
function atomValues({ rule, args }: Atom, lookup: Lookup): Float64Array {
  const { re, im, rows } = ruleValues(
    rule,
    args.map((a) => evaluateAffine(a, lookup)),
  );
  return rule.shape === "matrix" ? re.map((value, at) => (isInLowerTriangle(at, rows) ? value : im[at])) : re;
}

const isFiniteEverywhere = ({ re, im }: Entries): boolean => re.every(Number.isFinite) && im.every(Number.isFinite);

/** A function of constants is a constant. Outside its domain it stays an atom, which makes a model infeasible. */
export function applyRule(rule: Rule, args: readonly Affine[]): Affine {
  if (args.every(isFixed) && isFiniteEverywhere(ruleValues(rule, args.map(evaluateConstant)))) {
    return fixedFunction(args, (...values) => {
      const result = ruleValues(rule, values);
      return isFiniteEverywhere(result) ? result : fail("update", "a parameter is outside the domain of a term of it");
    });
  }
  const count = rule.shape === "scalar" ? 1 : entryCount(args[0]);
  return outputOf({ ...newVariable(count, UNKNOWNS | ATOMS), rule, args });
}

/** A lookup in which atoms and shared sums have their true values, whatever their variables are. */
export function withAtomValues(lookup: Lookup): Lookup {
  return deriving((variable) => {
    if (isStandIn(variable)) return derivationOfSum(variable.standsFor);
    if (isSum(variable)) return derivationOfSum(variable.addends);
    if (!isAtom(variable)) return undefined;
    const inputs = variable.args.flatMap((a) => inputsOf(...termsWith(a, ATOMS)));
    return { inputs, compute: (own): Float64Array => atomValues(variable, own) };
  }, lookup);
}

/** A trace, with the whole diagonal of each matrix function replaced by a scalar term, which is far cheaper. */
export function withTraces(total: Affine): Affine {
  if (!dependsOn(total, ATOMS)) return total;
  const list = [...runs(total.re.all(), ({ variable }) => variable.first)].flatMap((terms): Term[] => {
    const [{ variable, weight }] = terms;
    if (!isAtom(variable) || !variable.rule.trace) return terms;
    const size = variable.args[0].rows;
    const isWhole =
      terms.length === size && terms.every((term, i) => term.index === i * (size + 1) && term.weight === weight);
    return isWhole
      ? applyRule(variable.rule.trace, variable.args)
          .re.all()
          .map((term) => moved(term, 0, weight))
      : terms;
  });
  return { ...realPart(total), re: Terms.of(list), im: total.im };
}
