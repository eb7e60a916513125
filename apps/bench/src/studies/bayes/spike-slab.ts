import { basadCp, soloCp } from "@breakline/bayes";
import type { Detection, Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { drawSeries } from "@breakline/evaluate";
import { hausdorffSides, matchChanges } from "@breakline/evaluate/internal";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, type Table } from "../../harness/table.js";
import { outcomeOf, SET_HEADER, setFigures, shortfall } from "./measures.js";

interface Signal {
  readonly rows: number;
  readonly changes: readonly number[];
  readonly means: readonly number[];
  readonly sd: number;
  /** The share of the rows with four times the sd. */
  readonly outliers?: number;
  /** Rows lie at random times, and are pooled into this many bins. */
  readonly bins?: number;
}

export const BLOCKS: Signal = {
  rows: 2048,
  changes: [204, 266, 307, 471, 511, 819, 901, 1331, 1556, 1597, 1658],
  means: [0, 14.64, -3.66, 7.32, -7.32, 10.98, -4.39, 3.29, 19.03, 7.68, 15.37, 0],
  sd: 7,
};
const TEETH: Signal = { rows: 140, changes: [30, 60, 90, 120], means: [0, 1, 0, 1, 0], sd: 0.25 };
const BLOCKS2: Signal = {
  rows: 1024,
  changes: [102, 236, 410, 666, 829],
  means: [0, 14.64, -7.32, 3.29, 19.03, 0],
  sd: 7,
  bins: 200,
};

function draw(signal: Signal, random: Random, changed: boolean): [Series, readonly number[]] {
  const { rows, means, sd, outliers = 0, bins } = signal;
  const times = bins ? new Float64Array(rows).map(() => random.uniform()).sort() : undefined;
  const truth = signal.changes.map((change) => (times ? countBelow(times, change / rows) : change));
  const series = drawSeries(rows, changed ? truth : [], (segment) => {
    return means[segment] + (random.uniform() < outliers ? 4 : 1) * sd * random.normal();
  });
  return [{ ...series, time: times && { name: "x", values: times } }, truth];
}

/** The bin of each row of a binned series, and otherwise the row itself. */
function toUnits({ time, rows }: Series, points: readonly number[], bins?: number): number[] {
  const times = time?.values;
  if (!times || !bins) return [...points];
  const width = (times[rows - 1] - times[0]) / bins;
  return points.map((row) => Math.floor((times[row] - times[0]) / width));
}

type Method = (series: Series, options: { bins?: number }, signal: Signal) => Detection;
type Case = readonly [name: string, signal: Signal, paper: string, methods: readonly string[]];

function run(cases: readonly Case[], methods: Record<string, Method>, replicates: number): Table {
  const rows = cases.flatMap(([name, signal, paper, chosen]) =>
    chosen.map((label) => {
      const detect = (series: Series): Detection =>
        methods[label](series, { bins: signal.bins }, signal);
      const trials = replicate(replicates, (random) => {
        const [series, truth] = draw(signal, random, true);
        const outcome = outcomeOf(truth, detect(series), detect(draw(signal, random, false)[0]));
        const [real, found] = [truth, outcome.found].map((points) =>
          toUnits(series, points, signal.bins),
        );
        const { missed, spurious } = hausdorffSides(real, found, signal.bins ?? signal.rows);
        return {
          outcome,
          distance: missed + spurious,
          hits: matchChanges(real, found, 0).length / real.length,
        };
      });
      const outcomes = trials.map(({ outcome }) => outcome);
      const figures = [
        shortfall(outcomes),
        estimate(
          trials.map(({ distance }) => distance),
          1,
        ),
        estimate(trials.map(({ hits }) => hits)),
      ];
      // A set of bins cannot be held against a row.
      const sets = signal.bins ? outcomes.map((outcome) => ({ ...outcome, sets: [] })) : outcomes;
      return [name, label, ...figures, paper, ...setFigures(sets, 15)];
    }),
  );
  const header = ["design", "settings", "K − K̂", "H", "E", "paper", ...SET_HEADER];
  return { title: `${replicates} replicates`, header, rows };
}

const BOTH = ["default", "paper"];
const noiseOf = ({ sd, outliers = 0 }: Signal): number => sd * Math.sqrt(1 + 15 * outliers);

export const studies: Study[] = [
  {
    name: "solo-cp",
    summary: "BLOCKS, TEETH and binned BLOCKS2, as in Tables 1 to 3 of Cappello and others",
    replicates: 50,
    run({ replicates }) {
      const all = [...BOTH, "paper, true sd"];
      const cases: Case[] = [
        ["BLOCKS", BLOCKS, "0.99, 81.4, 0.51", all],
        ["BLOCKS, outliers", { ...BLOCKS, outliers: 0.05 }, "2.39, 108.7, 0.40", all],
        ["TEETH", TEETH, "-0.31, 3.4, 0.94", all],
        ["BLOCKS2", BLOCKS2, "0, 2.2, 0.54", all],
      ];
      const methods: Record<string, Method> = {
        default: (series, options) => soloCp(series, options),
        paper: (series, options) => soloCp(series, { ...options, preset: "paper" }),
        "paper, true sd": (series, options, signal) =>
          soloCp(series, { ...options, preset: "paper", noise: noiseOf(signal) }),
      };
      return [run(cases, methods, replicates)];
    },
  },
  {
    name: "basad-cp",
    summary:
      "TEETH and binned BLOCKS2 of Tables 2 and 3, and BLOCKS, which the paper could not run",
    replicates: 30,
    run({ replicates }) {
      const cases: Case[] = [
        ["TEETH", TEETH, "-0.20, 2.9, 0.90", BOTH],
        ["TEETH, outliers", { ...TEETH, outliers: 0.1 }, "-0.32, 12.6, 0.78", [...BOTH, "student"]],
        ["BLOCKS2", BLOCKS2, "0.05, 4.8, 0.53", BOTH],
      ];
      const methods: Record<string, Method> = {
        default: (series, options) => basadCp(series, options),
        paper: (series, options) => basadCp(series, { ...options, preset: "paper", chains: 1 }),
        student: (series) => basadCp(series, { family: "student" }),
      };
      const long: Case[] = [["BLOCKS", BLOCKS, "not run", ["default"]]];
      return [run(cases, methods, replicates), run(long, methods, Math.ceil(0.4 * replicates))];
    },
  },
];
