import { invalidInput, invalidOption, type Context, type Series } from "@breakline/core";
import { takeRows } from "@breakline/core/internal";
import { countBelow } from "@breakline/core-stats/internal";
import type { ExplainedSegment } from "./explanation.js";
import type { ExplainSettings } from "./options.js";
import { findRow } from "./place.js";

const FEWEST_ROWS = 5;
/** A change so near is this one placed a little off: within so many rows, or share of its segment. */
const [NEAR_ROWS, NEAR_SHARE] = [10, 0.25];

/** The rows before the change, and those after. */
export type Sides = readonly [before: Series, after: Series];

export interface Segments {
  readonly before: ExplainedSegment;
  readonly after: ExplainedSegment;
  /** The rows of both. */
  readonly compared: Series;
  /** Whether the split is one of the given or detected changes. */
  readonly isDetected: boolean;
}

/** The nearest change on each side that is not the one at `at`, or else the ends of the series. */
function boundsAround(
  at: number,
  changePoints: readonly number[],
  rows: number,
  context: Context,
): [number, number] {
  const inner = changePoints.filter((point) => point > 0 && point < rows).sort((a, b) => a - b);
  const start = inner.findLast((point) => point <= at) ?? 0;
  const end = inner.find((point) => point > at) ?? rows;
  const nearest = at - start <= end - at ? start : end;
  const isSame = Math.abs(nearest - at) <= NEAR_SHARE * (end - start);
  if (isSame && inner.includes(nearest) && Math.abs(nearest - at) >= NEAR_ROWS) {
    const message = `The change at row ${nearest} was taken to be this one. If it is another, set \`from\` or \`to\`.`;
    context.warn("nearby-change", message);
  }
  const others = inner.filter(
    (point) => Math.abs(point - at) >= NEAR_ROWS && !(isSame && point === nearest),
  );
  return [others.findLast((point) => point < at) ?? 0, others.find((point) => point > at) ?? rows];
}

/** The segment, and where it starts among the rows that are analysed. */
function cut(series: Series, start: number, end: number, side: string): [ExplainedSegment, number] {
  const { originalRows } = series;
  const [first, last] = [start, end].map((at) =>
    originalRows ? countBelow(originalRows, at) : at,
  );
  const rows = last - first;
  if (rows < FEWEST_ROWS) {
    throw invalidInput(
      `The segment ${side} the change is too short: a comparison needs ${FEWEST_ROWS} complete rows on each side, and it has ${rows}.`,
    );
  }
  return [{ start, end, rows }, first];
}

export function findSegments(
  { series, original }: { series: Series; original: Series },
  settings: ExplainSettings,
  detected: () => readonly number[],
  context: Context,
): Segments {
  const { rows } = original;
  const { from, to, neighbours } = settings;
  if (rows < 2 * FEWEST_ROWS) {
    throw invalidInput(
      `The series is too short: a comparison needs ${FEWEST_ROWS} rows on each side, and there are ${rows} in all.`,
    );
  }
  if (settings.at === undefined) throw invalidOption("at", undefined, "a row's index or time");
  if (settings.changePoints?.some((point) => !Number.isInteger(point) || point > rows)) {
    throw invalidOption("changePoints", settings.changePoints, `indices up to ${rows}`);
  }
  const at = findRow("at", settings.at, original, [1, rows - 1]);
  const start = from === undefined ? undefined : findRow("from", from, original, [0, at - 1]);
  const end = to === undefined ? undefined : findRow("to", to, original, [at + 1, rows]);

  const needsChanges = neighbours && (start === undefined || end === undefined);
  const { changePoints = needsChanges ? detected() : [] } = settings;
  const bounds = boundsAround(at, neighbours ? changePoints : [], rows, context);
  const [before, first] = cut(series, start ?? bounds[0], at, "before");
  const [after] = cut(series, at, end ?? bounds[1], "after");
  const compared = takeRows(
    series,
    new Int32Array(before.rows + after.rows).map((_, i) => first + i),
  );
  return { before, after, compared, isDetected: changePoints.includes(at) };
}
