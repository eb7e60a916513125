import type { Series } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { identity, symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { dynamicGgm } from "@breakline/graphs";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, rateOf, type Table } from "../../harness/table.js";
import { areaUnderCurve, drawFromPrecisions, entryAt, falsePositiveRate } from "./designs.js";
import { pairsOf, setEntry, type Pair } from "./designs.js";

const WIDTH = 10;
const PAIRS = pairsOf(WIDTH);
const CHANGE_SHARE = 69 / 200;

/** Scenario 2's tree, as each node's parent. Rooted so, a G-Wishart(3, I) draw is one by node. */
function treePrecision(random: Random): Matrix {
  const parents = [9, 4, 6, 9, 3, 9, 9, 9, 3, undefined];
  const precision = zeros(WIDTH, WIDTH);
  parents.forEach((parent, node) => {
    const own = random.chiSquared(parent === undefined ? 3 : 4);
    precision.data[node * (WIDTH + 1)] += own;
    if (parent === undefined) return;
    const link = random.normal();
    precision.data[parent * (WIDTH + 1)] += link * link;
    setEntry(precision, [node, parent], link * Math.sqrt(own));
  });
  return precision;
}

function bandPrecision(): Matrix {
  const precision = identity(WIDTH);
  for (let i = 1; i < WIDTH; i++) setEntry(precision, [i - 1, i], 0.5);
  return precision;
}

function perturbedBand(random: Random): Matrix {
  for (;;) {
    const precision = bandPrecision();
    const shuffled = random.shuffle([...PAIRS]);
    const [near, far] = [true, false].map((kind) =>
      shuffled.filter(([i, j]) => (j === i + 1) === kind),
    );
    for (const pair of near.slice(0, 5)) setEntry(precision, pair, 0);
    for (const pair of far.slice(0, 5)) setEntry(precision, pair, 0.2);
    if (symmetricEigen(precision).values[0] >= 0.04) return precision;
  }
}

/** The paper's Scenario 3, at any length. */
export function drawPerturbedBand(rows: number, random: Random): Series {
  const precisions = [bandPrecision(), perturbedBand(random)];
  return drawFromPrecisions(precisions, [Math.round(CHANGE_SHARE * rows)], rows, random);
}

/** An edge whose partial correlation is within three standard errors of zero at 200 rows. */
function isFaint(precision: Matrix, [i, j]: Pair): boolean {
  const squared =
    entryAt(precision, [i, j]) ** 2 / (entryAt(precision, [i, i]) * entryAt(precision, [j, j]));
  return squared > 0 && 200 * squared < 9;
}

const SCENARIOS: [name: string, design: (random: Random) => Matrix[], paper: string][] = [
  ["1: no edges", () => [identity(WIDTH)], "P 1, FPR 0"],
  ["2: a tree", (random) => [treePrecision(random)], "P ≥ 0.98, AUC ≈ 1, FPR 0.006"],
  ["3 with no change", () => [bandPrecision()], "-"],
  [
    "3: a change at 69",
    (random) => [bandPrecision(), perturbedBand(random)],
    "P ≥ 0.91, exact 40%, near 100%, AUC 0.86, FPR 0.156",
  ],
];

function scenarios(replicates: number): Table {
  const rows = SCENARIOS.map(([name, design, paper]) => {
    const outcomes = replicate(replicates, (random) => {
      const precisions = design(random);
      const truth = precisions.length > 1 ? [69] : [];
      const { changePoints, changes, details } = dynamicGgm(
        drawFromPrecisions(precisions, truth, 200, random),
      );
      const graphs = details.graphs ?? [];
      const pairs = precisions.flatMap((precision, i) =>
        PAIRS.map((pair) => ({
          probability: graphs[i === 0 ? 0 : graphs.length - 1].edgeProbabilities[pair[0]][pair[1]],
          isTrue: entryAt(precision, pair) !== 0,
          isFaint: isFaint(precision, pair),
        })),
      );
      const isRight = changePoints.length === truth.length;
      const [low, high] = changes[0]?.interval ?? [0, 0];
      const error = isRight ? changePoints[0] - 69 : NaN;
      const probability = details.countProbabilities?.[truth.length] ?? 0;
      return {
        pairs,
        isRight,
        error,
        probability,
        covers: low <= 69 && 69 <= high,
        converged: details.converged,
      };
    });
    const rate = (holds: (outcome: (typeof outcomes)[number]) => boolean): string =>
      rateOf(outcomes, holds);
    const probabilities = outcomes.map(({ probability }) => probability);
    const pairs = outcomes.map((outcome) => outcome.pairs);
    const clearPairs = pairs.map((run) => run.filter((pair) => !pair.isFaint));
    const placing = [
      rate(({ error }) => error === 0),
      rate(({ error }) => error >= -2 && error <= 4),
      rate(({ covers }) => covers),
    ];
    return [
      name,
      rate(({ isRight }) => isRight),
      `${estimate(probabilities, 3)}, ${Math.min(...probabilities).toFixed(3)}`,
      name.includes("69") ? placing.join(", ") : "-",
      pairs[0].some(({ isTrue }) => isTrue)
        ? [pairs, clearPairs].map((each) => estimate(each.map(areaUnderCurve), 3)).join(", ")
        : "-",
      estimate(pairs.map(falsePositiveRate), 3),
      rate(({ converged }) => converged === true),
      paper,
    ];
  });
  const header = [
    "scenario",
    "right count",
    "its P: mean, least",
    "exact, near, covered",
    "AUC: all, clear",
    "FPR",
    "converged",
    "paper",
  ];
  return { title: `200 rows, 10 columns, ${replicates} replicates`, header, rows };
}

export const studies: Study[] = [
  {
    name: "dynamic-ggm",
    summary: "Changes and graphs in the scenarios of Franzolini and others",
    replicates: 20,
    run: ({ replicates }) => [scenarios(replicates)],
  },
];
