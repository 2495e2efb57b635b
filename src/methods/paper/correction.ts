// r_0 must be about as large as the start's error, from where a path is nearly as long as a cold one. So an earlier
// solution is first corrected for the change of the data, by a few primal-dual steps, which linearise Y and x together.

import type { Setting, Steps } from "../method.js";
import { ROUGHLY_SOLVED } from "../method.js";
import { primalDual } from "../primal-dual/index.js";

const MOST_STEPS = 4;
/** The last digits are left to the path, which then ends on an iterate of its own. */
const NEAR_ENOUGH = 1e-5;
/** With an error above this no digit is right, and the earlier solution is of no use. */
const USELESS = 0.5;

/** `error` is that of the corrected solution, or Infinity where the setting is as it was. */
export function* corrected(given: Setting): Steps<{ setting: Setting; error: number }> {
  let best = { setting: given, error: Infinity };
  let steps = 0;
  if (!given.warm) return best;
  for (const event of primalDual({ ...given, resumed: undefined })) {
    if (typeof event === "string") {
      steps++;
      yield event;
      continue;
    }
    const error = given.errors(event.residuals).worst;
    if (steps > 0 && error < Math.min(best.error, ROUGHLY_SOLVED))
      best = { setting: { ...given, x: event.x, warm: event.solution() }, error };
    if (steps === MOST_STEPS || error < NEAR_ENOUGH || error > USELESS) break;
  }
  return best;
}
