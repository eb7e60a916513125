import type { Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import { within } from "./steps.js";

/** What weather services and older programs write for a missing value. */
const CODES = [-99999, -9999.9, -9999, -999.99, -999.9, -999, -99.99];

/** Turns such a code into NaN, in place, where no other value comes near it. */
export function clearMissingCode(name: string, values: Float64Array): Warning[] {
  if (within(values, CODES[CODES.length - 1] + 0.01, Infinity)) return [];
  let least = Infinity;
  for (let row = 0; row < values.length; row++) if (values[row] < least) least = values[row];
  if (!CODES.includes(least) || values.some((value) => value > least && value < least / 2))
    return [];
  values.forEach((value, row) => value === least && (values[row] = NaN));
  const message = `In ${showValue(name)}, ${least} was read as missing. To keep it, set \`missingWords\` to something else, such as NA.`;
  return [{ code: "missing-codes", message }];
}
