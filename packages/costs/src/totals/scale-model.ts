import { flooredLog } from "../gaussian/variance-floor.js";
import type { TotalModel } from "./total-cost.js";

/** A gamma likelihood of shape `weight` / 2, for values in units of the least mean allowed. */
export function scaleModel(values: Float64Array, weight: number, perRow: number): TotalModel {
  return {
    cost: (total, length) => weight * length * (flooredLog(total / length) + perRow),
    formula: { kind: "scale", weight, perRow },
    values,
  };
}
