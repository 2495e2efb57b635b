export { addOuterProduct, tabulatedDifferences, thetaDifferences } from "./differences";
export { spectralGradient, spectralGradientScratch } from "./gradient";
export { lineBegin, lineSearch, lineSearchScratch, lineValue } from "./line-search";
export { powerCurvature, powerCurvatureTimes, powerDerivative, powerDifferences } from "./power";
export { searchBegin, searchBest, searchNext } from "./search";
export { thetaDerivatives, thetaSum } from "./theta";
