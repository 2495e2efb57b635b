// The order in which a solve tries preparations of the problem, and stages on each.

import { type Form, isExplicit, type Solution } from "../form/form.js";
import type { Options } from "../input/options.js";
import { MEMORY_LIMIT } from "../memory.js";
import { chooseStages, isCheap, namedMethod } from "../methods/choice.js";
import type { Stage } from "../methods/method.js";
import { newtonCost } from "../newton/choice.js";
import type { Faces } from "../transforms/presolve/index.js";
import type { Precedent } from "./precedent.js";
import { prepareAfter } from "./precedent.js";
import { areAlike, type Named, type Prepared, prepare, type Recipe } from "./prepared.js";

export interface Plan {
  /** Its place in the order. */
  index: number;
  prepared: Named;
  stages: Stage[];
  /** Whether a later solve can make the same plan again. */
  isRepeatable: boolean;
}

type Staged = Pick<Plan, "prepared" | "stages">;

interface PlanOutline {
  /** Absent for the first plan's form again. "point" takes the units from where the last method ended. */
  recipe?: Recipe | "point";
  /**
   * The stages that run first, those that rescue them, or the first that are not tentative, alone or with the careful
   * run.
   */
  stages: "first" | "rescues" | "main" | "main and careful";
  /** Whether it is worth a try where only the last digit is missing. */
  gainsDigits?: boolean;
}

/** A method recovers from a start that is too small by up to about this factor, so the next guess is that much larger. */
const HEADROOM = 1e8;

/** The places in the order of the plans with fitted units, and with all facial reductions. */
export const FITTED_PLAN = 1;
export const FACIAL_PLAN = 2;

/** `samples` are points at which the slopes of curved functions are taken. */
function outlinesOf(options: Options, samples: Float64Array[]): PlanOutline[] {
  if (options.presolve === false)
    return [
      { recipe: {}, stages: "first" },
      { stages: "rescues", gainsDigits: true },
    ];
  // The paper's methods rely on (A1) and (A2), which facial reduction brings about.
  const isPapers = (namedMethod(options)?.method ?? "primal-dual") !== "primal-dual";
  const [early, late]: Faces[] = isPapers ? ["all", "first"] : ["first", "all"];
  return [
    { recipe: { faces: early, scaling: { samples } }, stages: "first" },
    { recipe: { faces: "first", scaling: { samples, isFitted: true } }, stages: "main", gainsDigits: true },
    { recipe: { faces: late, scaling: { samples } }, stages: "main and careful", gainsDigits: true },
    { stages: "rescues", gainsDigits: true },
    { recipe: "point", stages: "main", gainsDigits: true },
    { recipe: { faces: "first", scaling: { samples, heedsDemands: false } }, stages: "main" },
    { recipe: { faces: "none" }, stages: "main" },
    { recipe: { faces: "first", scaling: { samples, headroom: HEADROOM } }, stages: "main" },
    { recipe: "point", stages: "main" },
  ];
}

function nameOf(recipe: Recipe | "point"): string {
  if (recipe === "point") return "best point";
  const { faces, scaling } = recipe;
  if (!scaling) return faces ? "unscaled" : "as given";
  if (scaling.isFitted) return "fitted";
  if (scaling.headroom) return "headroom";
  if (scaling.heedsDemands === false) return "no demands";
  return faces === "all" ? "faces" : "equilibrated";
}

function select(all: Stage[], which: PlanOutline["stages"]): Stage[] {
  if (which === "rescues") return all.filter(({ rescues }) => rescues);
  const first = all.filter(({ rescues }) => !rescues);
  if (which === "first") return first;
  const sure = first.filter(({ isTentative, bytes }) => !isTentative && bytes <= MEMORY_LIMIT);
  const careful = which === "main" ? [] : all.filter(({ rescues, method }) => rescues && method === "primal-dual");
  return (sure.length > 0 ? sure : first).concat(careful);
}

export class Planner {
  private readonly outlines: PlanOutline[];
  private readonly tried: Prepared[] = [];
  private first: Staged | undefined;

  constructor(
    private readonly form: Form,
    private readonly options: Options,
    samples: Float64Array[],
    private readonly isWarm: boolean,
    private readonly choose: typeof chooseStages = chooseStages,
    private readonly precedent?: Precedent,
  ) {
    this.outlines = outlinesOf(options, samples);
  }

  /**
   * The first plan from `from` on that would not repeat an earlier one. `last` is the best solution so far, and
   * `stepsToNear` the steps that have been taken, if it lacks only its last digit. Pauses between the parts of the work.
   */
  *next(from: number, last?: Solution, stepsToNear?: number): Generator<void, Plan | undefined> {
    for (let index = from; index < this.outlines.length; index++) {
      const { recipe, stages, gainsDigits } = this.outlines[index];
      if (stepsToNear !== undefined && !(gainsDigits && this.first && isCheap(this.first.prepared.form, stepsToNear)))
        continue;
      const isRepeatable = recipe !== "point";
      const found = recipe && index > 0 ? yield* this.another(recipe, last) : yield* this.firstForm();
      const chosen = found ? select(found.stages, stages) : [];
      if (found && chosen.length > 0) return { index, prepared: found.prepared, stages: chosen, isRepeatable };
    }
    return undefined;
  }

  private *firstForm(): Generator<void, Staged> {
    const { form, precedent } = this;
    const recipe = this.outlines[0].recipe as Recipe;
    const isRepeat = precedent && recipe.scaling && isExplicit(form);
    this.first ??= yield* this.withStages(
      yield* isRepeat ? prepareAfter(precedent, form, recipe) : prepare(form, recipe),
      recipe,
    );
    return this.first;
  }

  private *another(recipe: Recipe | "point", last?: Solution): Generator<void, Staged | undefined> {
    if (recipe === "point" ? !last : recipe.scaling?.headroom && !isExplicit(this.form)) return undefined;
    const prepared = yield* prepare(this.form, recipe === "point" ? { faces: "first", around: last } : recipe);
    return this.tried.some((earlier) => areAlike(earlier, prepared))
      ? undefined
      : yield* this.withStages(prepared, recipe);
  }

  private *withStages(prepared: Prepared, recipe: Recipe | "point"): Generator<void, Staged> {
    const isWarm = this.isWarm && this.tried.length === 0;
    this.tried.push(prepared);
    yield;
    // The ordering is cached, so the choice of stages does not pay for it in the same slice of work.
    newtonCost(prepared.form);
    yield;
    return {
      prepared: { ...prepared, name: nameOf(recipe) },
      stages: this.choose(prepared.form, this.options, isWarm),
    };
  }
}
