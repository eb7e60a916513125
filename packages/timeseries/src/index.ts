export * from "./catalogue.js";
export { ar } from "./costs/ar.js";
export { arma } from "./costs/arma.js";
export { garch } from "./costs/garch.js";
export { vectorAr } from "./costs/var.js";
export { selectOrder, type OrderSelection } from "./order/select-order.js";
