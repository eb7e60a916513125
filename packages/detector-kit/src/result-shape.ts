import { parseDetection, segmentBounds, type Detection } from "@breakline/core";
import { demand, demandEqual } from "./check.js";

function holdsNull(value: unknown): boolean {
  return value === null || (typeof value === "object" && Object.values(value).some(holdsNull));
}

/**
 * Throws unless the result fits the schema and its parts agree with each other.
 *
 * @example
 * checkResultShape(detect([1, 2, 3]), 3);
 */
export function checkResultShape(detection: Detection, rows: number): void {
  const { changePoints, changes, segments } = parseDetection(detection);
  demandEqual(detection.rows, rows, "rows");
  changePoints.forEach((index, i) => {
    demand(index > (changePoints[i - 1] ?? 0) && index < rows, `${index} is out of order or range`);
  });
  demandEqual(
    changes.map(({ index }) => index),
    changePoints,
    "the indices of the changes",
  );
  demandEqual(
    segments.map(({ start, end }) => [start, end]),
    segmentBounds(changePoints, rows),
    "the segments",
  );
  demand(!holdsNull(segments), "A segment has a parameter that is not finite.");
  for (const { index, interval, columns = [] } of changes) {
    const [low, high] = interval ?? [index, index];
    demand(low <= index && index <= high && high < rows, `[${low}, ${high}] does not fit ${index}`);
    demand(
      columns.every((name) => detection.columns.includes(name)),
      `The change at ${index} names a column that was not analysed.`,
    );
  }
}
