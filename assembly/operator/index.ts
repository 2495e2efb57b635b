export {
  addCoefficient,
  addCoefficientProduct,
  operatorAddAdjoint,
  operatorAddAdjointOfProduct,
  operatorAdjoint,
  operatorApply,
  rowsAddAdjoint,
  rowsAdjoint,
  rowsApply,
  takeCoefficient,
} from "./apply";
export {
  mirrorUpper,
  targetAddDiagonal,
  targetClear,
  targetGetDiagonal,
  targetScale,
  targetSetDiagonal,
} from "./balance";
export { addProductDiagonal } from "./diagonal";
export { addGram, gramScratch } from "./gram";
export { lowRankCount, operatorAddLowRank, operatorAddProduct } from "./multiply";
export { orthogonalFactor, rowSquares } from "./orthogonal";
export { addOrBorderRows, addRowProducts, rowProductsScratch } from "./outer";
export { planOperator, planScratch } from "./plan";
export { addProducts, productsScratch } from "./products";
export { addSubmatrix, addSymmetricRows } from "./target";
