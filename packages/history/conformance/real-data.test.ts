import { readdirSync, readFileSync } from "node:fs";
import { readRealData, realDataPath } from "@breakline/reference";
import { expect, it } from "vitest";
import { check, readResults } from "../src/index.js";

const windows = readdirSync(realDataPath("numpy_timings"))
  .filter((file) => file.endsWith(".csv"))
  .flatMap((file) => {
    const { seconds } = readRealData(`numpy_timings/${file}`);
    return Array.from({ length: Math.floor(seconds.length / 103) }, (_, i) =>
      seconds.slice(103 * i, 103 * (i + 1)),
    );
  });

function regressions(runs, factor) {
  const metrics = windows.map((window, i) => ({
    name: `seconds ${i}`,
    values: window.slice(0, 100 + runs).map((value, run) => (run < 100 ? value : value * factor)),
  }));
  return check(metrics, { since: "5rows" }).regressions;
}

// What Apache Otava 0.8.0 answered on the same 575 windows, with its defaults.
it.each([
  [1, 1.05, 228],
  [1, 1.2, 485],
  [3, 1.05, 340],
  [3, 1.2, 538],
])(
  "after %i runs of NumPy's timings times %d, the commit is named at least %i times",
  (runs, factor, otava) => {
    expect(
      regressions(runs, factor).filter(({ index }) => index === 100).length,
    ).toBeGreaterThanOrEqual(otava);
  },
);

it.each([
  [1, 16],
  [3, 54],
])("with nothing planted in %i runs, there are under half of %i alarms", (runs, otava) => {
  expect(regressions(runs, 1).length).toBeLessThanOrEqual(otava / 2);
});

it.each([
  "asv.json",
  "benchmarkdotnet.json",
  "criterion.txt",
  "criterion-bencher.txt",
  "go-bench.txt",
  "google-benchmark.csv",
  "google-benchmark.json",
  "hyperfine.json",
  "jmh.json",
  "k6-summary.json",
  "vitest-bench.json",
])("%s has the benchmark that sleeps for 2.15 s", (file) => {
  const [{ results }] = readResults(
    readFileSync(realDataPath(`benchmark_formats/${file}`), "utf8"),
  ).runs;
  expect(results.find(({ name }) => /benchmark1/i.test(name))).toMatchObject({
    value: expect.closeTo(2.15, 2),
    unit: "s",
  });
});
