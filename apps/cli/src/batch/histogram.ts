import type { ChartPanel } from "@breakline/core";
import type { Digest } from "./digest.js";

const MOST_BINS = 60;

/** How many changes the series have in each of some even stretches of rows. */
export function changeHistogram(
  changed: readonly Pick<Digest, "rows" | "changePoints">[],
): ChartPanel {
  const longest = changed.reduce((most, { rows }) => Math.max(most, rows), 1);
  const width = Math.ceil(longest / MOST_BINS);
  const counts = new Array<number>(Math.ceil(longest / width)).fill(0);
  for (const { changePoints } of changed)
    for (const row of changePoints) counts[Math.floor(row / width)]++;
  return {
    kind: "chart",
    title: "Changes in all series",
    mark: "bar",
    xLabel: width > 1 ? `index, in bins of ${width}` : "index",
    yLabel: "changes",
    x: counts.map((_, bin) => bin * width + (width - 1) / 2),
    lines: [{ name: "changes", values: counts }],
  };
}
