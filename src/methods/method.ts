// What passes between the driver and a method.

import type { Solution } from "../form/form.js";
import type { Errors, Progress, Result } from "../input/result.js";
import { newtonSystem } from "../newton/choice.js";
import { IterativeSystem } from "../newton/iterative.js";
import type { NewtonSystem } from "../newton/system.js";
import type { Oracle, Point } from "../oracle/oracle.js";
import type { Residuals } from "../verdict/residuals.js";
import type { ConeElement } from "../wasm/elements.js";
import type { Workspace } from "../wasm/workspace.js";

/**
 * All that a method needs to go on, in the terms of its own form. It leaves empty what it has no use for. Dual scaling
 * and the low-rank method keep other quantities in these fields, as their `stateOf` says.
 */
export interface State {
  x: Float64Array;
  equalities: Float64Array;
  /** The entries of a matrix of the cone. */
  multiplier: Float64Array;
  smoothing: number;
  weight: number;
  /** The primal-dual method's slack is shift·I − G(x). */
  shift: number;
}

export function emptyState(): State {
  const none = new Float64Array(0);
  return { x: none, equalities: none, multiplier: none, smoothing: 1, weight: 1, shift: 0 };
}

/** A point that might be the answer. Its functions work only until the method goes on. */
export interface Candidate {
  x: Float64Array;
  residuals: Residuals;
  solution(): Solution;
  /** Makes `solution` last, until the method's next candidate is kept. */
  keep(): () => Solution;
  /** Where the method stands now, which may be past this point. */
  state(): State;
  /** From a method whose iterates grow along a certificate where there is one: by how much they have grown. */
  growth?: number | undefined;
  /** Present on x_k of the method's path, and absent on the improvements that are made from it. */
  path?: Pick<Progress, "smoothing" | "weight" | "gradientNorm" | "epsilon" | "gamma" | "largestEigenvalue">;
}

/** ε_k and γ_k for a method, or a subproblem, that has no stopping rule (3.6). */
export const NO_RULE: Readonly<Pick<Progress, "epsilon" | "gamma">> = { epsilon: Infinity, gamma: Infinity };

/** Why a method has ended by itself. It is the driver that ends it on success. */
export type MethodEnding = "no-progress" | "diverged" | "no-interior";

/** Yields "step" after each step of Newton's method or of another minimiser, and "pause" within a long one. */
export type Steps<T> = Generator<"step" | "pause" | Candidate, T, void>;

/** What the driver gives a method to run with. */
export interface Setting {
  /** The form in the workspace. It holds full blocks, and is made only where it is read. */
  readonly oracle: Oracle;
  workspace: Workspace;
  tolerance: number;
  /** In the domain of f and G. */
  x: Float64Array;
  /** An earlier solution, whose x is the one above. */
  warm?: Solution;
  /** Where an earlier run of the same method on the same form was cut short. Its x is the one above. */
  resumed?: State;
  /** Where given, Newton's equations are solved by conjugate gradients, in at most this many products each. */
  mostProducts?: number | undefined;
  /** The error to aim at: the tolerance, or less once the verdict has asked for more than the errors show. */
  aim(): number;
  /** The errors by which the driver ranks candidates. */
  errors(residuals: Residuals): Errors;
}

/** One method, ready to run on a form. */
export interface Stage {
  method: Result["method"];
  theta: string;
  /** For the trace and for messages, where the method and θ do not say it all. */
  label?: string;
  description?: string;
  /** Runs only while the best error is `above` that many tolerances; one that `resumes` starts from a near answer. */
  rescues?: { above: number; resumes: boolean };
  /** It gives up readily, so where another stage follows, its failure says nothing about the problem. */
  isTentative?: boolean;
  /** It forms no Newton matrix. */
  isIterative?: boolean;
  /** The most steps that it may take. */
  stepLimit: number;
  /** About how many bytes of the workspace it needs. */
  bytes: number;
  /** Of a run that goes well. Absent where those are the primal-dual method's. */
  flops?: number;
  run(setting: Setting): Steps<MethodEnding>;
}

export type StageName = Pick<Stage, "method" | "theta" | "label" | "description">;

export const labelOf = ({ method, theta, label }: StageName): string => label ?? `${method} (${theta})`;

export function describeStage({ method, theta, description }: StageName): string {
  return (
    description ?? (method === "primal-dual" ? "the primal-dual method" : `the ${method} method with θ = ${theta}`)
  );
}

export function systemOf({ oracle: { workspace, form }, mostProducts }: Setting): NewtonSystem {
  return mostProducts ? new IterativeSystem(workspace, form, mostProducts) : newtonSystem(workspace, form);
}

/** The point of a state, with its multiplier written to `multiplier`. Undefined where it does not fit the oracle. */
export function pointOf(
  { cone, equalities }: Oracle,
  state: State | undefined,
  multiplier: ConeElement,
): Point | undefined {
  if (state?.multiplier.length !== cone.length || state.equalities.length !== equalities.count) return undefined;
  cone.entries(multiplier).set(state.multiplier);
  return { x: state.x, equalities: state.equalities, multiplier };
}

/** Turns points into candidates. */
export function candidates(oracle: Oracle): (point: Point, residuals: Residuals, state: () => State) => Candidate {
  const kept: ConeElement = oracle.cone.element();
  return (point, residuals, state) => ({
    x: point.x,
    residuals,
    state,
    solution: () => oracle.readSolution(point),
    keep(): () => Solution {
      oracle.cone.scale(1, point.multiplier, kept);
      return () => oracle.readSolution({ ...point, multiplier: kept });
    },
  });
}

/** On scaled data, an x or a Y beyond this has no correct digit left in the constraints. */
export const DIVERGED = 1e15;

/** Within this many tolerances, the effort of a sharper multiplier may end the solve. */
export const NEAR_THE_END = 1e4;
/** Errors below this show that a point is near a solution; above it, an infeasible problem can look solved. */
export const ROUGHLY_SOLVED = 1e-3;
/** The share of the way to the boundary that a step may always go. */
export const WARY_SHARE = 0.9;
/** The flops of a step that takes a few milliseconds, so that its cost is no reason against it. */
export const CHEAP_FLOPS = 5e7;
