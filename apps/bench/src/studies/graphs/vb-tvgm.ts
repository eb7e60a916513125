import type { Series } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { evenChanges } from "@breakline/evaluate";
import { vbTvgm, type VbTvgmDetails } from "@breakline/graphs";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, rateOf, type Table } from "../../harness/table.js";
import { drawFromPrecisions, entryAt, pairsOf, setEntry } from "./designs.js";

const WIDTH = 20;
const ROWS = 3000;
const EDGES = 19;
const PAIRS = pairsOf(WIDTH);

const drawValue = (random: Random): number =>
  (0.5 + 0.5 * random.uniform()) * Math.sign(random.normal());

/** With one diagonal for all, at which the smallest eigenvalue among them is 0.5. */
function withDiagonal(matrices: Matrix[]): Matrix[] {
  const least = Math.min(...matrices.map((matrix) => symmetricEigen(matrix).values[0]));
  for (const matrix of matrices)
    for (let i = 0; i < WIDTH; i++) setEntry(matrix, [i, i], 0.5 - least);
  return matrices;
}

function rewired(matrix: Matrix, lost: number, gained: number, random: Random): Matrix {
  const next = { ...matrix, data: matrix.data.slice() };
  const shuffled = random.shuffle([...PAIRS]);
  const [on, off] = [true, false].map((kind) =>
    shuffled.filter((pair) => (entryAt(matrix, pair) !== 0) === kind),
  );
  for (const pair of on.slice(0, lost)) setEntry(next, pair, 0);
  for (const pair of off.slice(0, gained)) setEntry(next, pair, drawValue(random));
  return next;
}

/** Four edges go and four come at each change. */
function abrupt(changes: number, random: Random): Matrix[] {
  const matrices = [rewired(zeros(WIDTH, WIDTH), 0, EDGES, random)];
  while (matrices.length <= changes)
    matrices.push(rewired(matrices[matrices.length - 1], 4, 4, random));
  return withDiagonal(matrices);
}

/** Nine edges fade out and nine in, along a line in 100 steps. */
function smooth(random: Random): Matrix[] {
  const first = rewired(zeros(WIDTH, WIDTH), 0, EDGES, random);
  const last = rewired(first, 9, 9, random);
  withDiagonal([first, last]);
  return Array.from({ length: 100 }, (_, step) => ({
    ...first,
    data: first.data.map((value, i) => value + ((step + 0.5) / 100) * (last.data[i] - value)),
  }));
}

export function drawRewired(rows: number, random: Random): Series {
  return drawFromPrecisions(abrupt(5, random), evenChanges(rows, 5), rows, random);
}

/** Precision, recall, F1 and the normalised squared error, over all pairs and rows. */
function scorePaths({ paths = [] }: Partial<VbTvgmDetails>, truth: readonly Matrix[]): number[] {
  let [hits, found, wanted, error, size] = [0, 0, 0, 0, 0];
  for (const { from, to, probability, mean: values } of paths) {
    for (let row = 0; row < ROWS; row++) {
      const entry = truth[Math.floor((row * truth.length) / ROWS)].data[from * WIDTH + to];
      const copies = probability ? 2 : 1;
      error += copies * (values[row] - entry) ** 2;
      size += copies * entry ** 2;
      if (!probability) continue;
      found += Number(probability[row] > 0.5);
      wanted += Number(entry !== 0);
      hits += Number(probability[row] > 0.5 && entry !== 0);
    }
  }
  return [hits / found, hits / wanted, (2 * hits) / (found + wanted), error / size];
}

type Case = [
  name: string,
  design: (random: Random) => Matrix[],
  variant: "full" | "fast",
  paper: string,
];

const CASES: Case[] = [
  ["abrupt", (random) => abrupt(5, random), "full", "0.92, 0.90, 0.91, 0.033"],
  ["abrupt", (random) => abrupt(5, random), "fast", "-"],
  ["smooth", smooth, "full", "1.00, 0.74, 0.85, 0.017"],
];

function recovery(replicates: number): Table {
  const rows = CASES.map(([name, design, variant, paper]) => {
    const outcomes = replicate(replicates, (random) => {
      const truth = design(random);
      const planted = evenChanges(ROWS, truth.length - 1);
      const { changes, details } = vbTvgm(drawFromPrecisions(truth, planted, ROWS, random), {
        variant,
        paths: true,
      });
      const found = share(planted, (row) =>
        changes.some(({ index }) => Math.abs(index - row) <= 25),
      );
      const covered = share(planted, (row) =>
        changes.some(({ interval = [0, 0] }) => interval[0] <= row && row <= interval[1]),
      );
      return [
        ...scorePaths(details, truth),
        details.switches?.length ?? 0,
        changes.length,
        found,
        covered,
      ];
    });
    const means = [2, 2, 2, 3, 1, 1, 2, 2].map((digits, i) =>
      estimate(
        outcomes.map((outcome) => outcome[i]),
        digits,
      ),
    );
    const placing = name === "abrupt" ? means.slice(6).join(", ") : "-";
    return [name, variant, means.slice(0, 4).join(", "), paper, means[4], means[5], placing];
  });
  const header = [
    "case",
    "variant",
    "precision, recall, F1, NMSE",
    "paper",
    "switches",
    "changes",
    "within 25 rows, covered",
  ];
  return { title: `3,000 rows, 20 columns, ${replicates} replicates`, header, rows };
}

/** The first stage dates the switches, so the fast variant has the default's change points. */
function falseAlarms(replicates: number): Table {
  const rows = [100, 300, ROWS].map((length) => {
    const counts = replicate(replicates, (random) => {
      const series = drawFromPrecisions(abrupt(0, random), [], length, random);
      return vbTvgm(series, { variant: "fast" }).changes.length;
    });
    return [length, rateOf(counts, (count) => count > 0)];
  });
  return {
    title: `No change, 20 columns, ${replicates} replicates`,
    header: ["rows", "false alarms"],
    rows,
  };
}

export const studies: Study[] = [
  {
    name: "vb-tvgm",
    summary: "Recovery of a time-varying graph, as in Yu and Dauwels",
    replicates: 20,
    run: ({ replicates }) => [recovery(replicates)],
  },
  {
    name: "vb-tvgm-null",
    summary: "False alarms of vb-tvgm on a graph that never changes",
    replicates: 100,
    run: ({ replicates }) => [falseAlarms(replicates)],
  },
];
