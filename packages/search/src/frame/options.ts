import { option } from "@breakline/core";
import { mean } from "@breakline/costs";
import { PENALTY_NAMES } from "../penalty.js";

/** The options of every search over a cost. */
export const searchOptions = {
  cost: option.cost({
    description: "What a change is a change of.",
    default: /* @__PURE__ */ mean(),
  }),
  penalty: option.number({
    description:
      "The price of a change, on the cost's scale: higher gives fewer. By default, mbic.",
    min: 0,
    or: PENALTY_NAMES,
  }),
  changes: option.integer({
    description: "Find exactly this many changes, in place of a penalty.",
    min: 0,
  }),
  maxChanges: option.integer({ description: "Find at most this many changes.", min: 0 }),
  minSize: option.integer({
    description:
      "The fewest rows in a segment, the first and last included. By default, the cost's own.",
    min: 1,
  }),
  lengthWeight: option.number({
    description:
      "Each segment also pays this times ln(length / rows). By default 0, except under mbic and mdl.",
    min: 0,
    advanced: true,
  }),
  trim: option.number({
    description:
      "Afterwards, drop changes within this share of the rows from either end, and merge those that close together.",
    default: 0,
    min: 0,
    below: 0.5,
  }),
};
