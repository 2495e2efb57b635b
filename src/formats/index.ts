export { type ParseOptions, parseSdpa } from "./sdpa.js";
