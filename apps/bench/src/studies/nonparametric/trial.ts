import type { Detection, Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { replicate } from "../../harness/study.js";
import { estimate, rateOf } from "../../harness/table.js";

/** Draws a series, and says where it changes. With `changed` false it is one regime throughout. */
export type Design = (random: Random, changed: boolean) => { series: Series; truth: number[] };
export type Method = (series: Series, seed: number) => Detection;
type Metric = (truth: readonly number[], found: readonly number[], rows: number) => number;

export function planted(
  rows: number,
  truth: number[],
  draw: (random: Random, segment: number) => number | ArrayLike<number>,
): Design {
  return (random, changed) => ({
    series: drawSeries(rows, changed ? truth : [], (segment) => draw(random, segment)),
    truth,
  });
}

/** Five standard normal columns with this correlation between each two. */
export function equicorrelated(random: Random, correlation: number): Float64Array {
  const shared = Math.sqrt(correlation) * random.normal();
  return random.normals(5).map((own) => shared + Math.sqrt(1 - correlation) * own);
}

/** Two cells: the metric, and the number of changes found. */
export function accuracy(design: Design, method: Method, metric: Metric, count: number): string[] {
  const outcomes = replicate(count, (random, seed) => {
    const { series, truth } = design(random, true);
    const found = method(series, seed).changePoints;
    return [metric(truth, found, series.rows), found.length];
  });
  return [3, 2].map((digits, i) =>
    estimate(
      outcomes.map((outcome) => outcome[i]),
      digits,
    ),
  );
}

export function falseAlarms(design: Design, method: Method, count: number): string {
  const found = replicate(count, (random, seed) => method(design(random, false).series, seed));
  return rateOf(found, ({ changes }) => changes.length > 0);
}
