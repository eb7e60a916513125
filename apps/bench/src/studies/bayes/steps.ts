import { nose, sbpcpm } from "@breakline/bayes";
import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries, evenChanges, hausdorff, precisionRecall } from "@breakline/evaluate";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, type Table } from "../../harness/table.js";
import { exactCount, outcomeOf, SET_HEADER, setFigures } from "./measures.js";

interface Design {
  readonly name: string;
  readonly family: "mean" | "poisson" | "scale" | "ar" | "slope";
  /** Points in time. The slope design has two rows at each. */
  readonly times: number;
  readonly changes: readonly number[];
  readonly levels: readonly number[];
  readonly sd?: number;
  readonly paper: string;
}

const SCALE_MEANS = [0.056, 0.047, -0.034, -0.017, 0.032, 0.068, -0.042, 0.017];
const MARGIN = 10;

function draw(
  { family, times, changes, levels, sd = 1 }: Design,
  changed: boolean,
  random: Random,
): Series {
  const planted = changed ? changes : [];
  if (family === "slope") {
    const rows = planted.map((time) => 2 * time);
    const row = (segment: number): number[] => {
      const x = 4 * random.uniform() - 2;
      return [0.5 + levels[segment] * x + random.normal(), x];
    };
    const batch = { name: "time", values: new Float64Array(2 * times).map((_, i) => i >> 1) };
    return { ...drawSeries(2 * times, rows, row, { response: true }), batch };
  }
  return drawSeries(times, planted, (segment, _, lag) => {
    const level = levels[segment];
    if (family === "poisson") return random.poisson(level);
    if (family === "scale") return SCALE_MEANS[segment] + level * random.normal();
    return (family === "ar" ? level * lag(1) : level) + sd * random.normal();
  });
}

const NOSE_DESIGNS: readonly Design[] = [
  {
    name: "S.1",
    family: "mean",
    times: 400,
    changes: evenChanges(400, 7),
    levels: [0, 1.5, 3, 1.5, 3, 0.5, 2, 0],
    sd: Math.SQRT2,
    paper: "84%, 0.95, 0.94, 0.021",
  },
  {
    name: "S.2",
    family: "mean",
    times: 916,
    changes: [81, 134, 178, 267, 346, 413, 528, 577, 636, 741, 822],
    levels: [0, 1.23, -0.248, 0.861, -0.534, 1.057, 0.369, 1.331, 0.483, 1.105, -1.101, 0],
    paper: "48%, 0.93, 0.87, 0.015",
  },
  {
    name: "S.3",
    family: "poisson",
    times: 400,
    changes: evenChanges(400, 7),
    levels: [1, 0.25, 2, 1, 3, 1.5, 2.5, 1],
    paper: "49%, 0.90, 0.82, 0.029",
  },
  {
    name: "S.4",
    family: "scale",
    times: 756,
    changes: [150, 250, 300, 450, 550, 650, 700],
    levels: [1, 1.68, 0.57, 0.2, 2.18, 3.09, 1.83, 1],
    paper: "50%, 0.84, 0.75, 0.023",
  },
  {
    name: "S.5",
    family: "ar",
    times: 450,
    changes: [50, 100, 200, 300, 400],
    levels: [0.5, -0.5, 0.65, -0.25, -0.85, 0.45],
    paper: "51%, 0.85, 0.82, 0.026",
  },
  {
    name: "S.6",
    family: "slope",
    times: 240,
    changes: evenChanges(240, 5),
    levels: [1, -1, 0.5, -0.5, 1, -1],
    paper: "98%, 0.99, 1.00, 0.008",
  },
];

const SHORT = { family: "mean", times: 150, changes: [50, 100], sd: Math.sqrt(3) } as const;
const SBPCPM_CASES: readonly (readonly [Design, number, "default" | "paper"])[] = [
  [{ ...SHORT, name: "III", levels: [0, 5, 10], paper: "100%, 0%, 1" }, 0.003, "default"],
  [{ ...SHORT, name: "IV", levels: [1, 3, 5], paper: "94.5%, 0.12%, 0.915" }, 0.003, "default"],
  [{ ...SHORT, name: "IV", levels: [1, 3, 5], paper: "94.5%, 0.12%, 0.915" }, 0.003, "paper"],
  [{ ...SHORT, name: "IV", levels: [1, 3, 5], paper: "91.5%, 0.17%, 0.928" }, 0.05, "default"],
  [
    {
      name: "II",
      family: "ar",
      times: 200,
      changes: [50, 100, 150],
      levels: [0.5, -0.5, 0.5, -0.5],
      paper: "69%, 0.10%, 0.873",
    },
    0.003,
    "default",
  ],
];

function noseRow(design: Design, preset: "default" | "paper", count: number): (string | number)[] {
  const { family, times } = design;
  // A tenth of the sweeps of the thesis keeps the study short.
  const length = preset === "paper" ? { chains: 1, sweeps: 6000 } : {};
  const scale = family === "slope" ? 2 : 1;
  const truth = design.changes.map((time) => scale * time);
  const outcomes = replicate(count, (random) => {
    const [result, unchanged] = [true, false].map((changed) =>
      nose(draw(design, changed, random), { family, preset, minSize: 15, ...length }),
    );
    return outcomeOf(truth, result, unchanged);
  });
  const margin = scale * MARGIN;
  const scores = outcomes.map(({ found }) => precisionRecall(truth, found, { margin }));
  // The thesis counts both ends as changes. Shifting by one makes them legal change points.
  const padded = (points: readonly number[]): number[] =>
    [0, ...points, scale * times].map((row) => row + 1);
  const distances = outcomes.map(
    ({ found }) => hausdorff(padded(truth), padded(found)) / (scale * times),
  );
  return [
    `${design.name}, ${family}`,
    preset,
    count,
    exactCount(outcomes),
    estimate(scores.map(({ precision }) => precision)),
    estimate(scores.map(({ recall }) => recall)),
    estimate(distances, 3),
    design.paper,
    ...setFigures(outcomes, margin),
  ];
}

function noseTable(rows: Table["rows"]): Table {
  const figures = ["K̂ = K", "precision", "recall", "Hausdorff", "thesis"];
  const header = ["design", "preset", "replicates", ...figures, ...SET_HEADER];
  return { title: "A figure after ± is a standard error", header, rows };
}

export const studies: Study[] = [
  {
    name: "nose",
    summary: "The six settings of Table 1.1 in Zhong's thesis, which cover all five families",
    replicates: 15,
    run: ({ replicates }) => [
      noseTable([
        ...NOSE_DESIGNS.map((design) => noseRow(design, "default", replicates)),
        ...NOSE_DESIGNS.map((design) => noseRow(design, "paper", replicates)),
      ]),
    ],
  },
  {
    name: "nose-scale",
    summary: "Setting S.4 alone, with more replicates",
    replicates: 40,
    run: ({ replicates }) => [noseTable([noseRow(NOSE_DESIGNS[3], "default", replicates)])],
  },
  {
    name: "sbpcpm",
    summary: "Settings II to IV of chapter 2 in Zhong's thesis",
    replicates: 30,
    run({ replicates }) {
      const rows = SBPCPM_CASES.map(([design, alpha, preset]) => {
        const { changes, times } = design;
        const family = design.family === "ar" ? "ar" : "mean";
        const outcomes = replicate(replicates, (random) => {
          const [result, unchanged] = [true, false].map((changed) =>
            sbpcpm(draw(design, changed, random), { family, alpha, preset }),
          );
          return outcomeOf(changes, result, unchanged);
        });
        const isStray = (row: number): boolean =>
          changes.every((change) => Math.abs(change - row) > MARGIN);
        const unchangedRows = times - changes.length * (2 * MARGIN + 1);
        const strays = outcomes.map(
          ({ found }) => (100 * found.filter(isStray).length) / unchangedRows,
        );
        const recalls = [MARGIN, MARGIN / 2].map((margin) =>
          estimate(outcomes.map(({ found }) => precisionRecall(changes, found, { margin }).recall)),
        );
        const figures = [exactCount(outcomes), estimate(strays), ...recalls, design.paper];
        return [design.name, alpha, preset, ...figures, ...setFigures(outcomes, MARGIN)];
      });
      const figures = ["K̂ = K", "FPR, %", "TPR ±10", "TPR ±5", "thesis"];
      const header = ["setting", "alpha", "preset", ...figures, ...SET_HEADER];
      return [{ title: `${replicates} replicates`, header, rows }];
    },
  },
];
