import type { Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import { losesSteps, type RawColumn } from "../table/raw-column.js";

/**
 * Where whole numbers are so large that doubles lose their steps, takes the first of them off all,
 * in place.
 */
export function keepSmallSteps(raw: RawColumn, values: Float64Array): Warning[] {
  if (!losesSteps(values)) return [];
  const name = showValue(raw.name);
  const exact = new Float64Array(values.length).fill(NaN);
  let [origin, isExact]: [bigint | undefined, boolean] = [undefined, true];
  raw.forEach((text, _, row) => {
    if (/^-?\d+$/.test(text)) exact[row] = Number(BigInt(text) - (origin ??= BigInt(text)));
    else isExact &&= Number.isNaN(values[row]);
  });
  if (!isExact || exact.every((value) => !value)) return [];
  values.set(exact);
  const message = `The numbers in ${name} have more digits than can be kept, so ${origin} was taken off each.`;
  return [{ code: "offset-removed", message }];
}
