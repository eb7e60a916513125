import type { Series } from "@breakline/core";
import { drawSeries } from "@breakline/evaluate";
import { slopeClustering, slopeSegmentTests } from "@breakline/nonparametric";
import { explain } from "breakline";
import type { Timing } from "../harness/timing.js";

function timing(
  name: string,
  rows: number,
  width: number,
  run: (series: Series) => unknown,
): Timing {
  return {
    name,
    design: `two clusters whose shares change, width ${width}`,
    rows,
    prepare(count, random) {
      const series = drawSeries(count, [count / 2], (segment) => {
        const shift = random.uniform() < 0.3 + 0.2 * segment ? 3 : 0;
        return random.normals(width).map((noise) => noise + shift);
      });
      return () => run(series);
    },
  };
}

export const timings: Timing[] = [
  timing("slope-clustering", 800, 2, (series) => slopeClustering(series)),
  timing("slope-two-sample", 1000, 2, (series) => slopeSegmentTests(series, [series.rows / 2])),
  timing("explain", 1000, 8, (series) => explain(series, { at: series.rows / 2 })),
];
