import { invalidInput, invalidOption, isBreaklineError } from "@breakline/core";
import type { Context, Series } from "@breakline/core";
import { countBelow } from "@breakline/core-stats";
import { detect } from "../detect.js";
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
  readonly sides: Sides;
  /** Whether the split is one of the given or detected changes. */
  readonly isDetected: boolean;
}

function detectChanges(
  original: Series,
  settings: ExplainSettings,
  context: Context,
): readonly number[] {
  const { missing, transform, seed } = settings;
  try {
    return detect(original, { missing, transform, seed, onProgress: context.progress })
      .changePoints;
  } catch (error) {
    if (!isBreaklineError(error) || error.code !== "too-large") throw error;
    const message =
      "The series is too large to search for other changes. Bound the segments with `from` and `to`.";
    context.warn("no-neighbours", message);
    return [];
  }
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

function cut(series: Series, start: number, end: number, side: string): [ExplainedSegment, Series] {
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
  const columns = series.columns.map(({ name, values }) => ({
    name,
    values: values.subarray(first, last),
  }));
  return [
    { start, end, rows },
    { rows, columns },
  ];
}

export function findSegments(
  { series, original }: { series: Series; original: Series },
  settings: ExplainSettings,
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
  const { changePoints = needsChanges ? detectChanges(original, settings, context) : [] } =
    settings;
  const bounds = boundsAround(at, neighbours ? changePoints : [], rows, context);
  const [before, first] = cut(series, start ?? bounds[0], at, "before");
  const [after, second] = cut(series, at, end ?? bounds[1], "after");
  return { before, after, sides: [first, second], isDetected: changePoints.includes(at) };
}
