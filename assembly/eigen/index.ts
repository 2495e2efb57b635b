export { pencilScratch, pencilSmallestEigenvalue } from "./pencil";
export { eigenScratch, eigenSymmetric, eigenvalues, eigenvaluesScratch } from "./symmetric";
