export { secondOrderCompose, secondOrderEigen, secondOrderWeigh } from "./eigen";
export { secondOrderFactor, secondOrderInward, secondOrderOutward, secondOrderPencilSmallest } from "./factor";
export { secondOrderScale, secondOrderTarget } from "./scaling";
export { secondOrderCombine, secondOrderFrameTerms, secondOrderSandwichTerms } from "./terms";
