import { median, type Random } from "@breakline/core-stats";
import { simulate, type Simulation } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import { replicate, type Study } from "../../harness/study.js";
import { rateOf } from "../../harness/table.js";

type Settings = NonNullable<Parameters<typeof simulate>[1]>;

function draw(random: Random, scenario: string, settings: Settings): Simulation {
  return simulate(scenario, { ...settings, seed: random.integer(2 ** 31) });
}

const INTERVAL_DESIGNS: [label: string, scenario: string, Settings][] = [
  ["1-sigma step, 1,000 rows", "steps", { size: 1 }],
  ["1-sigma step, 200 rows", "steps", { size: 1, rows: 200 }],
  ["1-sigma step at row 100 of 1,000", "steps", { size: 1, at: [100] }],
  ["2-sigma step under AR(0.5)", "autocorrelated", {}],
];

const intervals: Study = {
  name: "intervals",
  summary: "How often the 95% intervals of optimal hold the true change",
  replicates: 1000,
  run({ replicates }) {
    const rows = INTERVAL_DESIGNS.map(([label, scenario, settings]) => {
      const outcomes = replicate(replicates, (random) => {
        const { series, changePoints } = draw(random, scenario, settings);
        const distance = ({ index }: { index: number }): number =>
          Math.abs(index - changePoints[0]);
        const nearest = optimal(series).changes.toSorted((a, b) => distance(a) - distance(b));
        return nearest.slice(0, 1).map(({ interval: [low, high] = [0, 0] }) => ({
          covers: low <= changePoints[0] && changePoints[0] <= high,
          width: high - low + 1,
        }));
      }).flat();
      const coverage = rateOf(outcomes, ({ covers }) => covers);
      return [label, outcomes.length, coverage, median(outcomes.map(({ width }) => width))];
    });
    const title = `The interval of the change nearest the true one, in ${replicates} runs`;
    return [
      {
        title,
        header: ["design", "runs with a change", "coverage", "median rows"],
        rows,
      },
    ];
  },
};

/** Settings that force changes out of noise, so that there are p-values to check. */
const FORCED: [label: string, options: object][] = [
  ["optimal, `changes` 1", { changes: 1 }],
  ["optimal, `penalty` 8", { penalty: 8 }],
];

const pValues: Study = {
  name: "p-values",
  summary: "How often a change that was searched for in white noise gets a p-value under 0.05",
  replicates: 1000,
  run({ replicates }) {
    const rows = FORCED.map(([label, options]) => {
      const rates = [100, 1000].map((length) => {
        const results = replicate(replicates, (random) => {
          const { series } = draw(random, "steps", { rows: length, changes: 0 });
          return optimal(series, options).changes;
        });
        return rateOf(results, (changes) => changes.some(({ pValue = 1 }) => pValue < 0.05));
      });
      return [label, ...rates];
    });
    const title = `Series of white noise with any p-value under 0.05, of ${replicates}`;
    return [{ title, header: ["search", "100 rows", "1,000 rows"], rows }];
  },
};

export const studies = [intervals, pValues];
