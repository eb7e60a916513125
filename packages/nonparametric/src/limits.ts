import { invalidOption, type Context } from "@breakline/core";

/** Whether two segments fit. Where they do not, the result says so. */
export function hasRoomToSplit(rows: number, minSize: number, context: Context): boolean {
  if (rows >= 2 * minSize) return true;
  const message = `The series is too short to split: two segments need ${2 * minSize} rows with \`minSize\` ${minSize}, and there are ${rows}.`;
  context.warn("too-short", message);
  return false;
}

export function checkChangeCount(changes: number | undefined, rows: number, minSize: number): void {
  const most = Math.max(0, Math.floor(rows / minSize) - 1);
  if (changes === undefined || changes <= most) return;
  const expected = `at most ${most} for ${rows} rows with \`minSize\` ${minSize}`;
  throw invalidOption("changes", changes, expected);
}
