// Reads `options.start`: a point, or an earlier result, which may have been through JSON.
import { expected, type Fields, isList, toArray } from "./fields.js";
import { toVector } from "./matrices.js";
import type { Options } from "./options.js";
import type { Checkpoint, Result } from "./result.js";

const isRecord = (value: unknown): value is Fields => typeof value === "object" && value !== null && !isList(value);

/** JSON writes a typed array as an object whose keys are its indices. */
function revived(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const keys = Object.keys(value);
  return keys.every((key, i) => key === String(i)) ? Object.values(value) : value;
}

function revivedMultiplier(value: unknown): unknown {
  if (!isRecord(value)) return value;
  const field = ["data", "factor"].find((name) => name in value);
  return field ? { ...value, [field]: revived(value[field]) } : revived(value);
}

/** Undefined for one that is damaged or of another version: the result is then an ordinary warm start. */
function readCheckpoint(value: unknown, variables: number): Checkpoint | undefined {
  if (!isRecord(value)) return undefined;
  const { stage, fingerprint, plan, lowest, idle, smoothing, weight, shift } = value;
  const numbers = { fingerprint, plan, lowest, idle, smoothing, weight, shift };
  const lists = [value.origin, value.x, value.equalities, value.multiplier].map(revived);
  const isVector = (list: unknown): list is ArrayLike<number> =>
    isList(list) && Array.prototype.every.call(list, Number.isFinite);
  if (!lists.every(isVector) || !isVector(Object.values(numbers)) || typeof stage !== "string") return undefined;
  const [origin, x, equalities, multiplier] = lists.map((list) => Float64Array.from(list));
  const checkpoint = { ...numbers, stage, origin, x, equalities, multiplier } as Checkpoint;
  const isInRange = Number.isInteger(plan) && checkpoint.plan >= 0 && checkpoint.smoothing > 0 && checkpoint.weight > 0;
  return isInRange && origin.length === variables ? checkpoint : undefined;
}

export function checkStart(value: unknown, path: string, variables: number): Options["start"] {
  if (isList(value) || (isRecord(value) && "0" in value)) return toVector(revived(value), path, variables);
  if (!isRecord(value)) throw expected(path, "a vector or an earlier result", value);
  const multipliers = toArray(value.multipliers, `${path}.multipliers`).map(revivedMultiplier);
  const x = toVector(revived(value.x), `${path}.x`, variables);
  return { ...value, x, multipliers, checkpoint: readCheckpoint(value.checkpoint, variables) } as Result;
}
