import { readFileSync } from "node:fs";
import { standardDeviation } from "@breakline/core-stats";
import { readRealData, realDataPath } from "@breakline/reference";
import { expect, it } from "vitest";
import { adaptive } from "../src/index.js";

const incidents = JSON.parse(readFileSync(realDataPath("nab/windows.json"), "utf8"));
const series = Object.entries(incidents).map(([name, windows]) => ({
  values: readRealData(`nab/${name}.csv`).value,
  isQuiet: (row) => !windows.some(([first, last]) => first <= row && row <= last),
}));

it("raises at most one alarm in 1,000 rows of service metrics, outside their incidents", () => {
  const counts = series.flatMap(({ values, isQuiet }) => {
    const monitor = adaptive();
    return values.map((value) => monitor.push(value).length).filter((_, row) => isQuiet(row));
  });
  expect(counts.filter(Boolean).length / counts.length).toBeLessThanOrEqual(1 / 1000);
});

it("catches a step of 4 sd in them within 30 rows, nine times in ten", () => {
  const caught = series.flatMap(({ values }) => {
    const [monitor, step] = [adaptive(), 4 * standardDeviation(values)];
    return [0.25, 0.4, 0.55, 0.7, 0.85].map((share) => {
      while (monitor.rows < share * values.length) monitor.push(values[monitor.rows]);
      const copy = adaptive.restore(monitor.save());
      return values
        .slice(monitor.rows, monitor.rows + 30)
        .some((value) => copy.push(value + step).length > 0);
    });
  });
  expect(caught.filter(Boolean).length / caught.length).toBeGreaterThanOrEqual(0.9);
});
