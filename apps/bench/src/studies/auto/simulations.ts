import { auto } from "@breakline/auto";
import type { Detection, Series } from "@breakline/core";
import { median, type Random } from "@breakline/core-stats";
import { matchChanges, simulate, type Simulation } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import { replicate, share, type Study } from "../../harness/study.js";
import { percent } from "../../harness/table.js";

type Settings = NonNullable<Parameters<typeof simulate>[1]>;

function draw(random: Random, scenario: string, settings: Settings): Simulation {
  return simulate(scenario, { ...settings, seed: random.integer(2 ** 31) });
}

const LENGTHS = [100, 1000, 10_000];

const NO_CHANGE = {
  "white noise": "steps",
  "AR(0.5)": "autocorrelated",
  "AR(0.9)": "wandering",
  "steady trend": "trend",
  "t(3) noise": "heavy-tails",
  "ten 10-sigma spikes": "spikes",
  "seasonal cycle": "seasonal",
  "Poisson counts": "counts",
  "rounded values": "rounded",
};

const falseAlarms = (name: string, designs: Record<string, string>, lengths = LENGTHS): Study => ({
  name,
  summary: `How often auto reports a change where there is none: ${Object.keys(designs).join(", ")}`,
  replicates: 500,
  run({ replicates }) {
    const rows = Object.entries(designs).map(([label, scenario]) => {
      const rates = lengths.map((length) => {
        const counts = replicate(replicates, (random) => {
          const { series } = draw(random, scenario, { rows: length, changes: 0 });
          return auto(series).changePoints.length;
        });
        return percent(share(counts, (count) => count > 0));
      });
      return [label, ...rates];
    });
    const title = `Series with any change reported, of ${replicates} with none`;
    return [{ title, header: ["data", ...lengths.map((length) => `${length} rows`)], rows }];
  },
});

function besideHugeStep(random: Random): Simulation {
  const { series } = draw(random, "steps", { at: [667], size: 1.5 });
  const values = series.columns[0].values.map((value, row) => value + (row >= 333 ? 30 : 0));
  return { series: { ...series, columns: [{ name: "x1", values }] }, changePoints: [333, 667] };
}

/** Each design, and the rows by which a change may be missed: more for those that are less sharp. */
const PLANTED: [label: string, margin: number, (random: Random) => Simulation][] = [
  ["1-sigma step", 25, (random) => draw(random, "steps", { size: 1 })],
  ["2-sigma step under AR(0.5)", 25, (random) => draw(random, "autocorrelated", {})],
  ["2-sigma step among spikes", 10, (random) => draw(random, "spikes", {})],
  ["2-sigma step on a trend", 10, (random) => draw(random, "trend", {})],
  ["2-sigma step on a seasonal cycle", 10, (random) => draw(random, "seasonal", {})],
  ["doubling of the spread", 25, (random) => draw(random, "spread", {})],
  ["bend: flat, then a rise of 5 sigma", 50, (random) => draw(random, "bends", {})],
  ["1.5-sigma step beside a 30-sigma step", 10, besideHugeStep],
  ["1.5-sigma step in one column of 50", 10, (random) => draw(random, "one-column-of-many", {})],
  ["ten 2-sigma steps", 10, (random) => draw(random, "steps", { changes: 10 })],
  ["0.2-sigma step in all of 50 columns", 25, (random) => draw(random, "all-columns", {})],
  ["doubling of a Poisson rate of 3", 10, (random) => draw(random, "counts", {})],
];

const power: Study = {
  name: "auto-power",
  summary: "How often auto finds planted changes in 1,000 rows",
  replicates: 500,
  run({ replicates }) {
    const rows = PLANTED.map(([label, margin, design]) => {
      const outcomes = replicate(replicates, (random) => {
        const { series, changePoints: truth } = design(random);
        const found = auto(series).changePoints;
        const hasAll = matchChanges(truth, found, margin).length === truth.length;
        return { hasAll, isExact: hasAll && found.length === truth.length };
      });
      const rates = [
        share(outcomes, ({ hasAll }) => hasAll),
        share(outcomes, (each) => each.isExact),
      ];
      return [label, margin, ...rates.map(percent)];
    });
    const title = `Runs in which every planted change is found within the margin, of ${replicates}`;
    return [{ title, header: ["design", "margin", "all found", "and no other"], rows }];
  },
};

const METHODS: Record<string, (series: Series, options?: object) => Detection> = { auto, optimal };

const INTERVAL_DESIGNS: [label: string, scenario: string, Settings][] = [
  ["1-sigma step, 1,000 rows", "steps", { size: 1 }],
  ["1-sigma step, 200 rows", "steps", { size: 1, rows: 200 }],
  ["1-sigma step at row 100 of 1,000", "steps", { size: 1, at: [100] }],
  ["2-sigma step under AR(0.5)", "autocorrelated", {}],
];

const intervals: Study = {
  name: "intervals",
  summary: "How often the 95% intervals of auto and optimal hold the true change",
  replicates: 1000,
  run({ replicates }) {
    const rows = INTERVAL_DESIGNS.flatMap(([label, scenario, settings]) =>
      Object.entries(METHODS).map(([method, detect]) => {
        const outcomes = replicate(replicates, (random) => {
          const { series, changePoints } = draw(random, scenario, settings);
          const distance = ({ index }: { index: number }): number =>
            Math.abs(index - changePoints[0]);
          const nearest = detect(series).changes.toSorted((a, b) => distance(a) - distance(b));
          return nearest.slice(0, 1).map(({ interval: [low, high] = [0, 0] }) => ({
            covers: low <= changePoints[0] && changePoints[0] <= high,
            width: high - low + 1,
          }));
        }).flat();
        const coverage = percent(share(outcomes, ({ covers }) => covers));
        return [
          label,
          method,
          outcomes.length,
          coverage,
          median(outcomes.map(({ width }) => width)),
        ];
      }),
    );
    const title = `The interval of the change nearest the true one, in ${replicates} runs`;
    return [
      {
        title,
        header: ["design", "method", "runs with a change", "coverage", "median rows"],
        rows,
      },
    ];
  },
};

/** Settings that force changes out of noise, so that there are p-values to check. */
const FORCED: [label: string, method: string, options: object][] = [
  ["optimal, `changes` 1", "optimal", { changes: 1 }],
  ["optimal, `penalty` 8", "optimal", { penalty: 8 }],
  ["auto, `sensitivity` 2", "auto", { sensitivity: 2 }],
];

const pValues: Study = {
  name: "p-values",
  summary: "How often a change that was searched for in white noise gets a p-value under 0.05",
  replicates: 1000,
  run({ replicates }) {
    const rows = FORCED.map(([label, method, options]) => {
      const rates = [100, 1000].map((length) => {
        const results = replicate(replicates, (random) => {
          const { series } = draw(random, "steps", { rows: length, changes: 0 });
          return METHODS[method](series, options).changes;
        });
        return percent(
          share(results, (changes) => changes.some(({ pValue = 1 }) => pValue < 0.05)),
        );
      });
      return [label, ...rates];
    });
    const title = `Series of white noise with any p-value under 0.05, of ${replicates}`;
    return [{ title, header: ["search", "100 rows", "1,000 rows"], rows }];
  },
};

export const studies = [
  falseAlarms("auto-false-alarms", NO_CHANGE),
  falseAlarms("auto-false-alarms-columns", { "20 correlated columns": "correlated-columns" }),
  {
    ...falseAlarms("auto-false-alarms-worst", { "AR(0.9)": "wandering" }, [100]),
    replicates: 5000,
  },
  power,
  intervals,
  pValues,
];
