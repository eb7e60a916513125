import { evenChanges, hausdorff } from "@breakline/evaluate";
import { median } from "@breakline/core-stats";
import { depthRank } from "@breakline/nonparametric";
import { replicate, type Study } from "../../harness/study.js";
import { rateOf } from "../../harness/table.js";
import { falseAlarms, planted, type Design, type Method } from "./trial.js";

type Options = Parameters<typeof depthRank>[1];

const ROWS = 1000;
const VARIANCES = [1, 2.5, 4, 2.25, 5, 1];

function scenario(noise: "normal" | "Cauchy", columns: number, changes: number): [string, Design] {
  const design = planted(ROWS, evenChanges(ROWS, changes), (random, k) =>
    new Float64Array(columns).map(() =>
      noise === "normal"
        ? Math.sqrt(VARIANCES[k]) * random.normal()
        : VARIANCES[k] * random.studentT(1),
    ),
  );
  return [`${noise}, ${columns} columns, ${changes} changes`, design];
}

const paper: Options = { preset: "paper" };
const cases: [[string, Design], Options[]][] = [
  [
    scenario("normal", 5, 3),
    [
      paper,
      {},
      { depth: "mahalanobis" },
      { depth: "mcd75" },
      { depth: "halfspace" },
      { search: "wbs", ...paper },
      { search: "wbs" },
    ],
  ],
  [scenario("Cauchy", 5, 3), [paper, {}, { whitening: "none" }]],
  [scenario("Cauchy", 2, 3), [paper, {}]],
  [scenario("Cauchy", 5, 5), [paper, {}]],
  [scenario("normal", 2, 2), [paper, {}]],
  [scenario("normal", 10, 5), [paper, {}]],
  [scenario("normal", 50, 2), [paper, {}]],
];

function measure(design: Design, options: Options, replicates: number): (string | number)[] {
  const method: Method = (series, seed) => depthRank(series, { ...options, seed });
  const outcomes = replicate(replicates, (random, seed) => {
    const { series, truth } = design(random, true);
    const found = method(series, seed).changePoints;
    return { isRight: found.length === truth.length, error: hausdorff(truth, found, ROWS) };
  });
  return [
    rateOf(outcomes, ({ isRight }) => isRight),
    median(outcomes.map(({ error }) => error)),
    falseAlarms(design, method, options?.search ? replicates : 3 * replicates),
  ];
}

export const studies: Study[] = [
  {
    name: "depth-rank",
    summary: "Scenario 1 and the high-dimensional case of Ramsay and Chenouri",
    replicates: 40,
    run: ({ replicates }) => [
      {
        title: `depth-rank on ${ROWS} rows, ${replicates} replicates`,
        header: ["data", "options", "right count", "median Hausdorff distance", "false alarms"],
        rows: cases.flatMap(([[name, design], variants]) =>
          variants.map((options) => [
            name,
            JSON.stringify(options).replace(/[{}"]/g, "") || "default",
            ...measure(design, options, replicates),
          ]),
        ),
      },
    ],
  },
];
