export { type CbfModel, parseCbf } from "./cbf.js";
export { type ParseOptions, parseSdpa } from "./sdpa.js";
export { writeSdpa } from "./sdpa-write.js";
