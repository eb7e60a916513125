// Checks and warnings about the number of changes, so that every method words them alike.
import { invalidOption } from "../errors.js";
import type { Context } from "../run/context.js";

/** Whether two segments fit. Where they do not, the result says so. */
export function hasRoomToSplit(rows: number, minSize: number, context: Context): boolean {
  if (rows >= 2 * minSize) return true;
  const message = `The series is too short to split: two segments need ${2 * minSize} rows with \`minSize\` ${minSize}, and there are ${rows}.`;
  context.warn("too-short", message);
  return false;
}

/** Refuses a fixed count that does not fit the rows, or that comes with a cap. */
export function checkChangeCount(
  { changes, maxChanges }: { readonly changes?: number; readonly maxChanges?: number },
  rows: number,
  minSize: number,
): void {
  if (changes === undefined) return;
  if (maxChanges !== undefined) {
    const expected = "left out when `changes` fixes the number of changes";
    throw invalidOption("maxChanges", maxChanges, expected);
  }
  const most = Math.max(0, Math.floor(rows / minSize) - 1);
  if (changes <= most) return;
  const expected = `at most ${most} for ${rows} rows with \`minSize\` ${minSize}`;
  throw invalidOption("changes", changes, expected);
}

/** Says that the option `maxChanges` held a search back. */
export function warnOfMaxChanges(maxChanges: number | undefined, context: Context): void {
  const message = `The search stopped at \`maxChanges\`, which is ${maxChanges}. There may be more changes.`;
  context.warn("max-changes", message);
}
