import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { adjustedRandIndex, drawSeries, hausdorff, randomChanges } from "@breakline/evaluate";
import { mid } from "@breakline/search";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, rateOf } from "../../harness/table.js";

const ROWS = 1500;
const SPARSITY = 0.2;
const LEAST_GAP = 20;

interface Design {
  readonly model: "mean" | "slope";
  readonly columns: number;
  readonly changes: number;
  /** A count this far from the truth is right. */
  readonly within: number;
  readonly options?: Parameters<typeof mid>[1];
  /** Count accuracy, adjusted Rand index and scaled Hausdorff distance. */
  readonly paper: string;
}

const designs: Design[] = [
  { model: "mean", columns: 30, changes: 3, within: 0, paper: "95%, 1, 0.01" },
  { model: "mean", columns: 30, changes: 20, within: 2, paper: "96%, 0.95, 0.19" },
  { model: "mean", columns: 30, changes: 50, within: 10, paper: "99%, 0.88, 0.52" },
  { model: "slope", columns: 10, changes: 20, within: 0, paper: "87%, 0.957, 0.045" },
];

const permuted: Design[] = [
  { ...designs[0], options: { permutations: 1000, step: 20, norm: "l2" }, paper: "82%" },
  { ...designs[0], options: { permutations: 1000, step: 20, norm: "max" }, paper: "79%" },
];

/** One change moves a fifth of the columns, and each other from one to that many. */
function simulate({ model, columns }: Design, changePoints: number[], random: Random): Series {
  const most = Math.round(SPARSITY * columns);
  const widest = random.integer(changePoints.length);
  const moves = changePoints.map((_, k) => {
    const moving = random
      .permutation(columns)
      .subarray(0, k === widest ? most : 1 + random.integer(most));
    const move = new Float64Array(columns);
    for (const j of moving) {
      move[j] = (model === "mean" ? 1 : 0.3) * (1 + random.uniform()) * (2 * random.integer(2) - 1);
    }
    return move;
  });
  const parameter = new Float64Array(columns);
  const line = new Float64Array(columns);
  return drawSeries(ROWS, changePoints, (segment, row) =>
    parameter.map((_, j) => {
      if (row === changePoints[segment - 1]) parameter[j] += moves[segment - 1][j];
      line[j] += parameter[j];
      return (model === "mean" ? parameter[j] : line[j]) + random.normal();
    }),
  );
}

function measureDesign(design: Design, replicates: number): (string | number)[] {
  const { model, columns, changes, within } = design;
  const find = (truth: number[], random: Random): readonly number[] =>
    mid(simulate(design, truth, random), { model, ...design.options }).changePoints;
  const runs = replicate(replicates, (random) => {
    const truth = randomChanges(random, ROWS, changes, LEAST_GAP);
    const found = find(truth, random);
    const longest = Math.max(...[...truth, ROWS].map((end, i) => end - (truth[i - 1] ?? 0)));
    return {
      isRight: Math.abs(found.length - changes) <= within,
      agreement: adjustedRandIndex(truth, found, ROWS),
      distance: hausdorff(truth, found, ROWS) / longest,
      isFalseAlarm: find([], random).length > 0,
    };
  });
  return [
    `${model}, ${columns} columns, ${changes} changes${design.options ? `, ${design.options.norm} norm` : ""}`,
    within === 0 ? "exact" : `within ${within}`,
    rateOf(runs, ({ isRight }) => isRight),
    estimate(
      runs.map(({ agreement }) => agreement),
      3,
    ),
    estimate(
      runs.map(({ distance }) => distance),
      3,
    ),
    design.paper,
    rateOf(runs, ({ isFalseAlarm }) => isFalseAlarm),
  ];
}

function study(name: string, summary: string, replicates: number, list: Design[]): Study {
  const header = ["design", "count", "right", "ARI", "Hausdorff", "paper", "false alarms"];
  return {
    name,
    summary,
    replicates,
    run: (settings) => [
      {
        title: `${summary}: ${ROWS} rows, ${settings.replicates} replicates`,
        header,
        rows: list.map((design) => measureDesign(design, settings.replicates)),
      },
    ],
  };
}

export const studies: Study[] = [
  study("mid", "mid on the paper's Tables 2 to 5", 200, designs),
  study("mid-permutations", "mid's permutation variants", 40, permuted),
];
