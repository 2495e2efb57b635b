import { EntryList, RowList } from "../form/entries.js";
import type { AffineBlock, ConvexMap, Form, FormMultipliers, Solution } from "../form/form.js";
import { type Reader, toBlock } from "./affine.js";
import { matrixMap, scalarMap } from "./callbacks.js";
import { refuseUnknownFields, toArray, toChoice, toFields } from "./fields.js";
import { appendLinear } from "./linear.js";
import { toDimension } from "./matrices.js";
import type { MatrixFormat } from "./multipliers.js";
import {
  type AffinePart,
  crossedRow,
  netInequalities,
  type Place,
  pathOf,
  toFormMultipliers,
  toUserMultipliers,
} from "./multipliers.js";
import { appendTriples, TripleList } from "./non-symmetric.js";
import { toFunctionMap, toObjective, toTraceMap, toWeightedMap } from "./nonlinear.js";
import type { Multiplier, ResultMatrix } from "./result.js";
import { appendSecondOrder, ConeList } from "./second-order.js";
import type { Problem } from "./types.js";

export interface Standardized {
  form: Form;
  toUser(multipliers: FormMultipliers, format: MatrixFormat): Multiplier<ResultMatrix>[];
  fromUser(multipliers: Multiplier<ResultMatrix>[]): FormMultipliers;
  /** Cancels the multipliers of a row's two bounds against each other, as `toUser` does. */
  net(solution: Solution): Solution;
  crossedRow(): string | undefined;
  pathOf(part: AffinePart, index: number): string;
}

interface Parts {
  equalities: RowList;
  inequalities: RowList;
  cones: [TripleList, ConeList];
  blocks: AffineBlock[];
  maps: ConvexMap[];
}

const KINDS = [
  "lmi",
  "linear",
  "second-order",
  "exponential",
  "power",
  "convex",
  "convex-matrix",
  "square",
  "negative-log",
  "matrix-power",
  "spectral-sum",
  "weighted-sum",
] as const;
const LMI_FIELDS = ["kind", "constant", "coefficients"];

function appendConstraint(reader: Reader, constraint: unknown, path: string, parts: Parts): Place {
  const fields = toFields(constraint, path);
  const kind = toChoice(fields.kind, `${path}.kind`, KINDS);
  switch (kind) {
    case "lmi":
      refuseUnknownFields(fields, path, LMI_FIELDS);
      return { part: "blocks", index: parts.blocks.push(toBlock(reader, fields, path)) - 1 };
    case "linear":
      return { part: "rows", rows: appendLinear(reader, fields, path, parts) };
    case "second-order":
      return { part: "cones", batch: 1, cones: appendSecondOrder(reader, fields, path, parts.cones[1]) };
    case "exponential":
    case "power":
      return { part: "cones", batch: 0, cones: appendTriples(reader, fields, path, parts.cones[0]) };
    case "convex":
      return { part: "scalar", index: parts.maps.push(scalarMap(fields, path, reader.variables)) - 1 };
    case "convex-matrix":
      return { part: "maps", index: parts.maps.push(matrixMap(fields, path, reader.variables)) - 1 };
    case "spectral-sum":
      return { part: "scalar", index: parts.maps.push(toTraceMap(reader, fields, path)) - 1 };
    case "weighted-sum":
      return { part: "maps", index: parts.maps.push(toWeightedMap(reader, fields, path)) - 1 };
    default:
      return { part: "maps", index: parts.maps.push(toFunctionMap(reader, fields, path, kind)) - 1 };
  }
}

/** Validates a problem and copies it into the standard form. Blocks and maps keep the user's order. */
export function standardize(problem: Problem): Standardized {
  const fields = toFields(problem, "problem");
  refuseUnknownFields(fields, "problem", ["variables", "objective", "constraints"]);
  const variables = toDimension(fields.variables, "variables");
  const reader = { variables, scratch: new EntryList() };
  const objective = toObjective(reader, fields.objective);
  const parts: Parts = {
    equalities: new RowList(),
    inequalities: new RowList(),
    cones: [new TripleList(), new ConeList()],
    blocks: [],
    maps: [],
  };
  const places = Array.from(toArray(fields.constraints, "constraints"), (constraint, c) =>
    appendConstraint(reader, constraint, `constraints[${c}]`, parts),
  );
  const form: Form = {
    variables,
    objective,
    equalities: parts.equalities.finish(),
    inequalities: parts.inequalities.finish(),
    cones: parts.cones.map((list) => list.finish()),
    blocks: parts.blocks,
    maps: parts.maps,
  };
  return {
    form,
    toUser: (multipliers, format) => toUserMultipliers(form, places, multipliers, format),
    net: (solution) => ({ ...solution, inequalities: netInequalities(form, places, solution.inequalities) }),
    crossedRow: () => crossedRow(form, places),
    pathOf: (part, index) => pathOf(places, part, index),
    fromUser: (multipliers) => toFormMultipliers(form, places, multipliers),
  };
}
