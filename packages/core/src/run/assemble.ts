import type {
  Change,
  ChangeSize,
  Details,
  Segment,
  SegmentParameters,
} from "../detection/detection.js";
import { segmentBounds, sizesBetween, summariseSegment } from "../detection/segments.js";
import type { Findings } from "../detector.js";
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

function sizesOf(
  changes: readonly Change[],
  parameters: readonly SegmentParameters[],
  { columns }: Series,
): Change["sizes"][] {
  const positions = new Map(columns.map(({ name }, position) => [name, position]));
  const byDefault = columns.length <= MOST_COLUMNS_SIZED ? [...positions.keys()] : [];
  return changes.map((change, i) => {
    if (change.sizes) return change.sizes;
    const sizes: ChangeSize[] = [];
    for (const name of change.columns?.length ? change.columns : byDefault) {
      sizes.push(
        ...sizesBetween(parameters[i], parameters[i + 1], positions.get(name) ?? -1, name),
      );
    }
    return sizes.length > 0 ? sizes : undefined;
  });
}

/** Completes what a detector found, and moves it to the `originalRows` rows of the user's data. */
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

  const sizes = sizesOf(findings.changes, parameters, series);
  // With thousands of changes, object spreads would take as long as the search.
  const changes = findings.changes.map((change, i): Change => {
    const leading = { index: change.index, time: timeLabel(series, change.index) };
    return Object.assign(leading, restoreChange(change, series), { sizes: sizes[i] });
  });
  const changePoints = changes.map(({ index }) => index);
  const segments = segmentBounds(changePoints, originalRows).map(([start, end], i) => ({
    start,
    end,
    parameters: parameters[i] ?? {},
  }));
  return {
    changePoints,
    changes,
    segments,
    details: restoreDetails(findings.details ?? {}, series),
  };
}
