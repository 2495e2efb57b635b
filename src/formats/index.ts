export { type CbfModel, parseCbf } from "./cbf/parse.js";
export { writeCbf } from "./cbf/write.js";
export { type ParseOptions, parseSdpa } from "./sdpa/parse.js";
export { parseSolution } from "./sdpa/parse-solution.js";
export { writeSolution } from "./sdpa/solution.js";
export { writeSdpa } from "./sdpa/write.js";
export { parseSedumi, type SedumiModel } from "./sedumi/parse.js";
