import type { Series } from "@breakline/core";
import { multiply, type Matrix } from "@breakline/core-linalg";
import { dot, rowOf, zeros } from "@breakline/core-linalg/internal";
import { mean, type Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { spectralDifference, spectralIntervals } from "@breakline/graphs";
import type { FrequencyDifference, SpectralIntervalOptions } from "@breakline/graphs";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, rateOf, type Table } from "../../harness/table.js";

const BURN_IN = 100;

export function drawAutoregression(transition: Matrix, rows: number, random: Random): Series {
  let state: Float64Array = new Float64Array(transition.rows);
  function step(): number[] {
    state = state.map((_, i) => dot(rowOf(transition, i), state) + random.normal());
    return Array.from(state);
  }
  for (let row = 0; row < BURN_IN; row++) step();
  return drawSeries(rows, [], step);
}

function withLastBlockNegated(transition: Matrix): Matrix {
  const start = (transition.rows - 3) * transition.rows;
  return { ...transition, data: transition.data.map((value, i) => (i < start ? value : -value)) };
}

/** The thesis's Sim-Sun: blocks of three columns, the last of which changes sign. */
export function chainedBlocks(width: number): [Matrix, Matrix] {
  const transition = zeros(width, width);
  for (let i = 0; i < width; i++) {
    transition.data[i * width + i] = 0.5;
    if (i % 3 < 2) transition.data[i * width + i + 1] = 0.9;
  }
  return [transition, withLastBlockNegated(transition)];
}

/** By Gelfand's formula, from the 1024th power. */
function spectralRadius(matrix: Matrix): number {
  let [power, logRadius] = [matrix, 0];
  for (let squarings = 0; squarings <= 10; squarings++) {
    const norm = Math.sqrt(dot(power.data, power.data));
    const unit = { ...power, data: power.data.map((value) => value / norm) };
    logRadius += Math.log(norm) / 2 ** squarings;
    power = multiply(unit, unit);
  }
  return Math.exp(logRadius);
}

function randomBlocks(
  width: number,
  density: number,
  [low, high]: readonly number[],
  random: Random,
): [Matrix, Matrix] {
  const drawn = zeros(width, width);
  drawn.data.forEach((_, i) => {
    const [isLastRow, isLastColumn] = [i / width >= width - 3, i % width >= width - 3];
    if (isLastRow !== isLastColumn || random.uniform() > (isLastRow ? 0.6 : density)) return;
    drawn.data[i] = (low + (high - low) * random.uniform()) * Math.sign(random.normal());
  });
  const radius = spectralRadius(drawn);
  const data = drawn.data.map((value) => (radius > 1 ? value / (1.2 * radius) : value));
  return [{ ...drawn, data }, withLastBlockNegated({ ...drawn, data })];
}

/** Entry (a, b) of the true difference. The inverse spectrum is 2π MᴴM, M = I − A exp(−iλ). */
function trueEntry(
  [first, second]: readonly Matrix[],
  frequency: number,
  a: number,
  b: number,
): [real: number, imaginary: number] {
  const gap = (i: number, j: number): number =>
    first.data[i * first.rows + j] - second.data[i * first.rows + j];
  const angle = 2 * Math.PI * frequency;
  // Negating a block leaves AᵀA as it was.
  return [
    -2 * Math.PI * (gap(a, b) + gap(b, a)) * Math.cos(angle),
    2 * Math.PI * (gap(a, b) - gap(b, a)) * Math.sin(angle),
  ];
}

/** Entries found, precision, recall and relative error, counted on the real form as in the thesis. */
function scoreDifference(
  models: readonly Matrix[],
  { frequency, entries }: FrequencyDifference,
): number[] {
  const width = models[0].rows;
  const found = new Map(entries.map((entry) => [entry.from * width + entry.to, entry]));
  let [selected, hits, wanted, error, size] = [0, 0, 0, 0, 0];
  for (let a = 0; a < width; a++) {
    for (let b = a; b < width; b++) {
      const { real = 0, imaginary = 0 } = found.get(a * width + b) ?? {};
      const copies = a === b ? 2 : 4;
      for (const [part, truth] of trueEntry(models, frequency, a, b).entries()) {
        const estimate = part === 0 ? real : imaginary;
        const [isFound, isTrue] = [estimate, truth].map((value) => Number(Math.abs(value) > 1e-6));
        selected += copies * isFound;
        wanted += copies * isTrue;
        hits += copies * isFound * isTrue;
        error += copies * (estimate - truth) ** 2;
        size += copies * truth ** 2;
      }
    }
  }
  return [selected, hits / (selected || 1), hits / (wanted || 1), Math.sqrt(error / (size || 1))];
}

function recovery(replicates: number): Table {
  const frequencies = Array.from({ length: 10 }, (_, i) => (i + 0.5) / 20);
  const sun = (): Matrix[] => chainedBlocks(54);
  const dense = (random: Random): Matrix[] => randomBlocks(54, 0.4, [0.2, 0.5], random);
  const cases = [
    ["Sim-Sun", sun, 200, "12.9, 0.61, 0.32, 0.89"],
    ["Sim-Sun", sun, 500, "23.7, 0.65, 0.53, 0.73"],
    ["Sim-Sun", sun, 1000, "35.5, 0.59, 0.65, 0.60"],
    ["Sim-Sun", sun, 2000, "58.8, 0.53, 0.74, 0.49"],
    ["Sim-Dense", dense, 2000, "6.52, 0.37, 0.15, 0.93"],
  ] as const;
  const rows = cases.flatMap(([name, design, length, paper]) =>
    (["ebic", "noise"] as const).map((tuning) => {
      const outcomes = replicate(replicates, (random) => {
        const models = design(random);
        const [before, after, same] = [...models, models[0]].map((model) =>
          drawAutoregression(model, length, random),
        );
        const changed = spectralDifference(before, after, { tuning, frequencies });
        const unchanged = spectralDifference(before, same, { tuning });
        return {
          scores: changed.frequencies.map((each) => scoreDifference(models, each)),
          falseAlarm: unchanged.frequencies.some(({ entries }) => entries.length > 0),
        };
      });
      const means = [0, 1, 2, 3].map((i) =>
        estimate(
          outcomes.map(({ scores }) => mean(scores.map((score) => score[i]))),
          i === 0 ? 1 : 2,
        ),
      );
      const alarms = rateOf(outcomes, ({ falseAlarm }) => falseAlarm);
      return [name, length, tuning, means.join(", "), tuning === "ebic" ? paper : "-", alarms];
    }),
  );
  const header = [
    "design",
    "rows",
    "tuning",
    "found, precision, recall, error",
    "thesis",
    "false alarms",
  ];
  return { title: `${replicates} replicates, 10 frequencies`, header, rows };
}

function intervalTrial(
  width: number,
  rows: number,
  options: SpectralIntervalOptions,
  random: Random,
): { covered: number[]; rejected: number[]; falseAlarm: boolean } {
  const models = randomBlocks(width, 0.5, [0.4, 0.8], random);
  const [before, after, same] = [...models, models[0]].map((model) =>
    drawAutoregression(model, rows, random),
  );
  const among = [...before.columns.slice(0, 4), ...before.columns.slice(-3)].map(
    ({ name }) => name,
  );
  const result = spectralIntervals(before, after, {
    ...options,
    among,
    frequencies: [0.05, 0.25, 0.45],
  });
  const [covered, rejected]: number[][] = [[], []];
  for (const { frequency, entries } of result.frequencies) {
    for (const { from, to, real, imaginary } of entries) {
      if (from === to || !imaginary) continue;
      const truth = trueEntry(models, frequency, from, to);
      [real, imaginary].forEach(({ interval: [low, high] }, part) => {
        const holds = Number(low <= truth[part] && truth[part] <= high);
        if (from >= width - 3) covered.push(holds);
        else if (to < width - 3) rejected.push(1 - holds);
      });
    }
  }
  const wanted = options.estimator === "symmetric" ? among : undefined;
  const { links } = spectralIntervals(before, same, { ...options, among: wanted });
  return { covered, rejected, falseAlarm: links.length > 0 };
}

function intervals(replicates: number): Table {
  const cases: [width: number, rows: number, options: SpectralIntervalOptions][] = [
    [15, 100, {}],
    [15, 500, {}],
    [15, 2500, {}],
    [15, 2500, { halfWidth: "narrow" }],
    [15, 2500, { estimator: "left" }],
    [15, 2500, { estimator: "right" }],
    [15, 2500, { estimator: "symmetric" }],
    [50, 500, {}],
    [50, 2500, {}],
  ];
  const rows = cases.map(([width, length, options]) => {
    const outcomes = replicate(replicates, (random) =>
      intervalTrial(width, length, options, random),
    );
    const rates = (["rejected", "covered"] as const).map((key) =>
      estimate(
        outcomes.map((outcome) => mean(outcome[key])),
        3,
      ),
    );
    const label = options.estimator ?? (options.halfWidth ? "narrow window" : "default");
    return [width, length, label, ...rates, rateOf(outcomes, ({ falseAlarm }) => falseAlarm)];
  });
  const header = ["columns", "rows", "settings", "type I error", "coverage", "false alarms"];
  return { title: `95% intervals, ${replicates} replicates, 3 frequencies`, header, rows };
}

export const studies: Study[] = [
  {
    name: "spectral-difference",
    summary: "Recovery of the differential network of two autoregressions, as in Hellstern",
    replicates: 20,
    run: ({ replicates }) => [recovery(replicates)],
  },
  {
    name: "spectral-intervals",
    summary: "Error rate and coverage of the differential network's intervals",
    replicates: 60,
    run: ({ replicates }) => [intervals(replicates)],
  },
];
