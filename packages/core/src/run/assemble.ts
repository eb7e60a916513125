import type {
  Change,
  ChangeSize,
  Details,
  Segment,
  SegmentParameters,
} from "../detection/detection.js";
import { segmentBounds, sizesBetween, summariseSegment } from "../detection/segments.js";
import type { Findings } from "../detector.js";
import { addJsonFields, toJson } from "../json.js";
import { timeLabel, type Series } from "../series/series.js";
import { restoreChange, restoreDetails } from "./restore-rows.js";

/** Beyond this many columns, a change gets sizes only for the columns that it names. */
const MOST_COLUMNS_SIZED = 20;

function checkChangePoints(changePoints: readonly number[], rows: number): void {
  changePoints.forEach((index, i) => {
    if (Number.isInteger(index) && index > (changePoints[i - 1] ?? 0) && index < rows) return;
    throw new RangeError(
      `The detector returned change point ${index}. They must rise strictly from 1 to ${rows - 1}.`,
    );
  });
}

/** How the named columns differ between two segments. */
function sizesOf(
  names: readonly string[],
  before: SegmentParameters,
  after: SegmentParameters,
  positions: ReadonlyMap<string, number>,
): ChangeSize[] {
  const sizes: ChangeSize[] = [];
  // Loops by index compile several times as fast, which shows in a first call.
  for (let j = 0; j < names.length; j++) {
    const own = sizesBetween(before, after, positions.get(names[j]) ?? -1, names[j]);
    for (let k = 0; k < own.length; k++) sizes.push(own[k]);
  }
  return sizes;
}

function completeChange(change: Change, series: Series, sizes: ChangeSize[]): Change {
  const complete: Record<string, unknown> = { index: change.index };
  const time = timeLabel(series, change.index);
  if (time !== undefined) complete.time = time;
  addJsonFields(complete, restoreChange(change, series));
  if (sizes.length > 0) complete.sizes = sizes;
  return complete as unknown as Change;
}

/**
 * Completes what a detector found, and moves it to the `originalRows` rows of the user's data. The
 * result is safe for JSON: with thousands of changes, a copy afterwards would outlast the search.
 */
export function assemble(
  findings: Findings,
  series: Series,
  originalRows: number,
): { changePoints: number[]; changes: Change[]; segments: Segment[]; details: Details } {
  const found = findings.changes.map(({ index }) => index);
  checkChangePoints(found, series.rows);
  const parameters =
    findings.parameters ??
    segmentBounds(found, series.rows).map(([start, end]) => summariseSegment(series, start, end));

  const positions = new Map(series.columns.map(({ name }, position) => [name, position]));
  const byDefault = positions.size <= MOST_COLUMNS_SIZED ? [...positions.keys()] : [];
  const changes = findings.changes.map((change, i) => {
    const names = change.columns?.length ? change.columns : byDefault;
    const sizes = change.sizes ? [] : sizesOf(names, parameters[i], parameters[i + 1], positions);
    return completeChange(change, series, sizes);
  });
  const changePoints = changes.map(({ index }) => index);
  const segments = segmentBounds(changePoints, originalRows).map((bounds, i) => ({
    start: bounds[0],
    end: bounds[1],
    parameters: addJsonFields({}, parameters[i] ?? {}),
  }));
  return {
    changePoints,
    changes,
    segments,
    details: toJson(restoreDetails(findings.details ?? {}, series)) as Details,
  };
}
