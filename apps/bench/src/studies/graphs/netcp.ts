import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { netcp } from "@breakline/graphs";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, rate, rateOf, type Table } from "../../harness/table.js";
import { areaUnderCurve, falsePositiveRate } from "./designs.js";

type Family = "mean" | "ar";

const WIDTH = 4;
const BASE_RATE = 1 / 40;
const REGIMES = [
  [-0.8, 0.3],
  [0.8, 1],
  [-0.8, 2],
  [0.8, 3],
];
const FITS = {
  mean: { family: "mean", noise: Math.sqrt(0.5), levelSd: Math.sqrt(3) },
  ar: { preset: "paper" },
  default: {},
} as const;
/** Shorter than the default, so that there can be more replicates. */
const CHAINS = { chains: 2, sweeps: 600 };

/** Changes come from the model's prior. Where `isChain`, each series leads the next. */
function drawNetwork(rows: number, family: Family, isChain: boolean, random: Random): Series {
  const blank = (): number[] => new Array<number>(WIDTH).fill(0);
  const [starts, counts] = [blank(), blank()];
  const levels = starts.map(() => Math.sqrt(3) * random.normal());
  return drawSeries(rows, [], (_, row, lag) => {
    const before = [...starts];
    return before.map((__, j) => {
      const impulse = before[j - 1] > 0 ? 0.6 * 0.4 ** (row - before[j - 1] - 1) : 0;
      const hazard = isChain && j > 0 ? (BASE_RATE + 5 * impulse) / 6 : BASE_RATE;
      if (row > 0 && random.uniform() < hazard) {
        [starts[j], levels[j]] = [row, Math.sqrt(3) * random.normal()];
        counts[j]++;
      }
      if (family === "mean") return levels[j] + Math.sqrt(0.5) * random.normal();
      const [coefficient, sd] = REGIMES[counts[j] % REGIMES.length];
      return coefficient * lag(1, j) + sd * random.normal();
    });
  });
}

export function drawChain(rows: number, random: Random): Series {
  return drawNetwork(rows, "mean", true, random);
}

const CASES: [fit: keyof typeof FITS, isChain: boolean, paper: string][] = [
  ["mean", true, "0.994, −29.0"],
  ["ar", true, "0.987, −17.8"],
  ["default", true, "-"],
  ["mean", false, "1.0, 6.2"],
  ["ar", false, "1.0, 7.3"],
];

function networks(replicates: number): Table {
  const rows = CASES.map(([fit, isChain, paper]) => {
    const family = fit === "mean" ? "mean" : "ar";
    const outcomes = replicate(replicates, (random) => {
      const series = drawNetwork(500, family, isChain, random);
      const { details } = netcp(series, { ...FITS[fit], ...CHAINS, bayesFactor: true });
      const pairs = (details.edgeProbabilities ?? []).flatMap((line, from) =>
        line.flatMap((probability, to) =>
          from === to ? [] : [{ probability, isTrue: isChain && to === from + 1 }],
        ),
      );
      const score = isChain ? areaUnderCurve(pairs) : 1 - falsePositiveRate(pairs);
      return {
        score,
        factor: details.logBayesFactor ?? NaN,
        converged: details.converged === true,
      };
    });
    const [score, factor] = (["score", "factor"] as const).map((key) =>
      estimate(
        outcomes.map((each) => each[key]),
        key === "score" ? 3 : 1,
      ),
    );
    const converged = rateOf(outcomes, (each) => each.converged);
    return [
      isChain ? "S1: a chain" : "S5: no edges",
      fit === "default" ? "ar, no preset" : family,
      `${score}, ${factor}`,
      paper,
      converged,
    ];
  });
  const header = ["scenario", "data", "AUC, log Bayes factor", "paper", "converged"];
  return { title: `500 rows, 4 columns, ${replicates} replicates`, header, rows };
}

function falseAlarms(replicates: number): Table {
  const cases = [
    ["mean", 500],
    ["ar", 500],
    ["ar", 50],
  ] as const;
  const rows = cases.map(([family, length]) => {
    const counts = replicate(replicates, (random) => {
      const series = drawSeries(length, [], (_, __, lag) =>
        random.normals(WIDTH).map((noise, j) => noise + (family === "ar" ? 0.8 * lag(1, j) : 0)),
      );
      return netcp(series, { family, chains: 2, sweeps: 100 }).changes.length;
    });
    return [family, length, rateOf(counts, (count) => count > 0)];
  });
  return {
    title: `No change, ${replicates} replicates`,
    header: ["data", "rows", "false alarms"],
    rows,
  };
}

function sharedStep(replicates: number): Table {
  const rows = [6, 3, 0].map((height) => {
    const outcomes = replicate(replicates, (random) => {
      const series = drawSeries(24, [12], (k) => random.normals(28).map((z) => z + height * k));
      const before = process.cpuUsage();
      const count = netcp(series).changes.length;
      return { count, seconds: process.cpuUsage(before).user / 1e6 };
    });
    const isRight = share(outcomes, ({ count }) => count === Number(height > 0));
    const means = (["count", "seconds"] as const).map((key) =>
      estimate(outcomes.map((each) => each[key])),
    );
    return [height, rate(isRight, replicates), ...means];
  });
  const header = ["step in sds", "right count", "changes", "CPU s"];
  return { title: `24 rows, 28 columns, ${replicates} replicates`, header, rows };
}

export const studies: Study[] = [
  {
    name: "netcp-wide",
    summary: "One step in every column of a short, wide table",
    replicates: 40,
    run: ({ replicates }) => [sharedStep(replicates)],
  },
  {
    name: "netcp",
    summary: "Recovery of the lead-lag network, as in McKee and Kalli",
    replicates: 50,
    run: ({ replicates }) => [networks(replicates)],
  },
  {
    name: "netcp-null",
    summary: "False alarms of netcp on series with no change",
    replicates: 100,
    run: ({ replicates }) => [falseAlarms(replicates)],
  },
];
