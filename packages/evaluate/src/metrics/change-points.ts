import { invalidInput, invalidOption } from "@breakline/core";
import { showValue } from "@breakline/core/internal";

/** Each is the 0-based first row of a new segment. Their order does not matter. */
export type ChangePoints = readonly number[];

/** The true change points, or one list of them for each annotator. */
export type Truth = ChangePoints | readonly ChangePoints[];

export function checkRows(rows: number): void {
  if (!Number.isSafeInteger(rows) || rows < 1) {
    throw invalidOption("rows", rows, "a whole number (at least 1)");
  }
}

/** Checked, in rising order and without repeats. `owner` says whose they are in an error. */
export function tidyChangePoints(points: ChangePoints, owner: string, rows = Infinity): number[] {
  if (!Array.isArray(points) && !ArrayBuffer.isView(points)) {
    throw invalidInput(`The ${owner} change points must be a list, not ${showValue(points)}.`);
  }
  for (const point of points as ChangePoints) {
    if (Number.isInteger(point) && point > 0 && point < rows) continue;
    const range = rows === Infinity ? "from 1 up" : `from 1 to ${rows - 1} for ${rows} rows`;
    throw invalidInput(
      `The ${owner} change points include ${showValue(point)}. Each must be a whole number ${range}: the first row of a new segment, counted from 0, with neither end listed.`,
    );
  }
  return [...new Set(points as ChangePoints)].sort((left, right) => left - right);
}

/** One tidy list for each annotator; a plain list is a single annotator. */
export function annotatorLists(truth: Truth, rows = Infinity): number[][] {
  const several = Array.isArray(truth) && typeof truth[0] === "object";
  const lists = (several ? truth : [truth]) as readonly ChangePoints[];
  return lists.map((list) => tidyChangePoints(list, "true", rows));
}
