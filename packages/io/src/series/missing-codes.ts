import { showValue, type Warning } from "@breakline/core";

/** What weather services and older programs write for a missing value. */
const CODES = [-99999, -9999.9, -9999, -999.99, -999.9, -999, -99.99];

/** Turns such a code into NaN, in place, where no other value comes near it. */
export function clearMissingCode(name: string, values: Float64Array): Warning[] {
  let [least, next] = [Infinity, Infinity];
  for (const value of values) {
    if (value < least) [least, next] = [value, least];
    else if (value > least && value < next) next = value;
  }
  if (!CODES.includes(least) || next < least / 2) return [];
  values.forEach((value, row) => value === least && (values[row] = NaN));
  const message = `In ${showValue(name)}, ${least} was read as missing. To keep it, set \`missingWords\` to something else, such as NA.`;
  return [{ code: "missing-codes", message }];
}
