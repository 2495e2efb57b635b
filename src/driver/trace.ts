// The runs of a solve, as the result lists them.

import type { Result, Run } from "../input/result.js";
import { labelOf, type StageName } from "../methods/method.js";

/** A run so far. It has no ending while it goes on, or where its caller has left it. */
export interface Entry extends Pick<Run, "preparation" | "steps" | "seconds">, Partial<Pick<Run, "ending">> {
  stage: StageName;
}

/** `answer` is the stage that the result comes from, and `limit` what has cut the solve short. */
export function runsOf(trace: Entry[], answer: StageName, limit: Run["ending"] | undefined): Run[] {
  const place = trace.map(({ stage }) => stage).lastIndexOf(answer);
  return trace.map((entry, k) => ({
    ...entry,
    stage: labelOf(entry.stage),
    ending: entry.ending ?? (limit && k === trace.length - 1 ? limit : "enough"),
    isAnswer: k === place,
  }));
}

/** The stage that a result comes from. */
export function stageOf(result: Pick<Result, "method" | "theta" | "runs">): string {
  return result.runs?.find(({ isAnswer }) => isAnswer)?.stage ?? labelOf(result);
}
