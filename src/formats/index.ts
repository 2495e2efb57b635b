export { type CbfModel, parseCbf } from "./cbf/parse.js";
export { writeCbf } from "./cbf/write.js";
export { type ParseOptions, parseSdpa } from "./sdpa/parse.js";
export { writeSdpa } from "./sdpa/write.js";
