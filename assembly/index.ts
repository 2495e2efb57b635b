export { abiVersion } from "./abi";
export * from "./cones/matrix";
export * from "./dense";
export * from "./eigen";
export { heapBase } from "./memory";
export * from "./operator";
export * from "./proof";
export * from "./sparse";
export * from "./spectral";
