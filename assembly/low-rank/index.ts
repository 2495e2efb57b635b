export { addConstraintProducts, sampleConstraints } from "./constraints";
export { frameProducts, orthonormalizeFrames, subtractFrameProducts } from "./frames";
export { relaxFrames, relaxFramesScratch } from "./relaxation";
export { sparseTimes } from "./times";
