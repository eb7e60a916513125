import { toSeries, type Detection, type Series } from "@breakline/core";
import { standardDeviation, type Random } from "@breakline/core-stats";
import { countBelow } from "@breakline/core-stats/internal";
import { compareTransitions, tarDp, tarFusedLasso } from "@breakline/timeseries";
import type { ThresholdDetails, Transition } from "@breakline/timeseries";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, figure, rate, rateOf, type Table } from "../../harness/table.js";

export interface ThresholdDesign {
  readonly rows: number;
  readonly columns: number;
  readonly thresholds: readonly number[];
  /** The effect on column i of column i + 1, by regime and then lag. Nothing else has any. */
  readonly effects: (regime: number, i: number) => readonly number[];
}

type Detect = (
  series: Series,
  shared: { order: number; switchOn: string[] },
) => Detection<ThresholdDetails>;

const BURN_IN = 50;

/** An AR(1) about 5, with innovations of sd 2. */
function switching(rows: number, memory: number, random: Random): Float64Array {
  const values = random.normals(rows).map((shock) => 2 * shock);
  for (let row = 1; row < rows; row++) values[row] += memory * values[row - 1];
  return values.map((value) => value + 5);
}

/** The columns x0, x1, …, the switching variable z and, on request, three decoys. */
export function drawThresholds(
  design: ThresholdDesign,
  random: Random,
  withDecoys = false,
): Series {
  const length = BURN_IN + design.rows;
  const z = switching(length, 0.6, random);
  const columns = Array.from({ length: design.columns }, () => random.normals(length));
  for (let row = 2; row < length; row++) {
    const regime = countBelow(design.thresholds, z[row]);
    for (let i = 0; i + 1 < design.columns; i++)
      design
        .effects(regime, i)
        .forEach((effect, lag) => (columns[i][row] += effect * columns[i + 1][row - lag - 1]));
  }
  const decoys = (withDecoys ? [0.6, -0.5, 0] : []).map(
    (memory, k) => [`z${k}`, switching(length, memory, random)] as const,
  );
  const named = [
    ...columns.map((values, i) => [`x${i}`, values] as const),
    ...decoys,
    ["z", z] as const,
  ];
  return toSeries(
    Object.fromEntries(named.map(([name, values]) => [name, values.subarray(BURN_IN)])),
  );
}

function transitionsOf({ columns, thresholds, effects }: ThresholdDesign): Transition[] {
  const indices = Array.from({ length: columns }, (_, i) => i);
  return [0, ...thresholds].map((_, regime) =>
    effects(0, 0).map((__, lag) =>
      indices.map((i) => indices.map((k) => (k === i + 1 ? effects(regime, i)[lag] : 0))),
    ),
  );
}

const opposed = (size: number): ThresholdDesign => ({
  rows: 150,
  columns: 15,
  thresholds: [4],
  effects: (regime) => [regime ? -size / 2 : size / 2],
});
const wide: ThresholdDesign = {
  rows: 80,
  columns: 100,
  thresholds: [5],
  effects: (regime) => [regime ? -0.4 : 0.49],
};
export const twoLags: ThresholdDesign = {
  rows: 300,
  columns: 20,
  thresholds: [4],
  effects: (regime) => (regime ? [-0.4, 0.49] : [0.49, -0.3]),
};
export const partial: ThresholdDesign = {
  rows: 600,
  columns: 20,
  thresholds: [4, 6],
  effects: (regime, i) => [regime > 0 && i < 20 / 3 ? -0.2 : regime > 1 && i >= 14 ? 0.49 : 0.25],
};

const secondLag: ThresholdDesign = {
  rows: 300,
  columns: 20,
  thresholds: [5],
  effects: (regime) => [0, regime ? -0.5 : 0.5],
};

function accuracyTable(
  replicates: number,
  cases: readonly (readonly [string, ThresholdDesign, Detect])[],
): Table {
  return {
    title: `${replicates} replicates; thresholds and coefficients are over the runs with the right count`,
    header: [
      "design",
      "right count",
      "any",
      "threshold (sd)",
      "relative error",
      "TPR",
      "FPR",
      "false alarms",
    ],
    rows: cases.map(([name, design, detect]) => {
      const shared = { order: design.effects(0, 0).length, switchOn: ["z"] };
      const run = (drawn: ThresholdDesign): ThresholdDetails[] =>
        replicate(replicates, (random) => detect(drawThresholds(drawn, random), shared).details);
      const hasAny = ({ thresholds = [] }: ThresholdDetails): boolean => thresholds.length > 0;
      const outcomes = run(design);
      const right = outcomes.filter(
        ({ thresholds }) => thresholds?.length === design.thresholds.length,
      );
      const places = design.thresholds.map((_, k) =>
        right.map(({ thresholds = [] }) => thresholds[k].value),
      );
      const scores = right.map(({ regimes = [] }) =>
        compareTransitions(
          transitionsOf(design),
          regimes.map(({ transition }) => transition as Transition),
        ),
      );
      return [
        name,
        rate(right.length / replicates, replicates),
        rateOf(outcomes, hasAny),
        right.length > 1
          ? places
              .map((values) => `${estimate(values)} (${figure(standardDeviation(values))})`)
              .join(", ")
          : "",
        estimate(scores.map(({ relativeError }) => relativeError)),
        estimate(scores.map(({ sensitivity }) => sensitivity)),
        estimate(
          scores.map(({ specificity }) => 1 - specificity),
          3,
        ),
        rateOf(run({ ...design, thresholds: [] }), hasAny),
      ];
    }),
  };
}

function choiceTable(replicates: number): Table {
  const options = { order: 1, switchOn: ["z0", "z1", "z2", "z"], search: "grid" } as const;
  return {
    title: `How often the true variable is chosen over three decoys, ${replicates} replicates`,
    header: ["design", "chosen"],
    rows: [["size 0.9", opposed(0.9)] as const, ["wide", wide] as const].map(([name, design]) => {
      const found = replicate(replicates, (random) =>
        tarDp(drawThresholds(design, random, true), options),
      );
      return [name, rateOf(found, ({ details }) => details.variable?.column === "z")];
    }),
  };
}

/** The paper's designs are slow, so the level is measured more closely on small ones. */
function levelTable(replicates: number): Table {
  const design = { rows: 200, columns: 3, thresholds: [], effects: () => [0.6] };
  const cases = [
    ["tar-dp, on time", tarDp, {}],
    ["tar-dp, self-exciting", tarDp, { selfExciting: true }],
    ["tar-fused-lasso, on z", tarFusedLasso, { switchOn: ["z"] }],
  ] as const;
  return {
    title: `No threshold in 200 rows of 3 columns and z, ${replicates} replicates`,
    header: ["method", "false alarms", "p-value at most 0.05"],
    rows: cases.map(([name, detect, options]) => {
      const found = replicate(replicates, (random, seed) =>
        detect(drawThresholds(design, random), { ...options, seed }),
      );
      return [
        name,
        rateOf(found, ({ changePoints }) => changePoints.length > 0),
        rateOf(found, ({ details: { pValue = 1 } }) => pValue <= 0.05),
      ];
    }),
  };
}

export const studies: Study[] = [
  {
    name: "tar-dp",
    summary: "Scenario 1 of chapter 4 of Zhang's thesis, and the choice of switching variable",
    replicates: 40,
    run: ({ replicates }) => [
      accuracyTable(replicates, [
        ["size 1.2", opposed(1.2), tarDp],
        ["size 0.9", opposed(0.9), tarDp],
      ]),
      choiceTable(Math.ceil(replicates / 4)),
    ],
  },
  {
    name: "tar-dp-refits",
    summary: "Scenario 3, and the paper preset: both with cross-validated fits",
    replicates: 10,
    run: ({ replicates }) => [
      accuracyTable(replicates, [
        ["wide", wide, tarDp],
        [
          "size 0.9, paper preset",
          opposed(0.9),
          (series, shared) => tarDp(series, { ...shared, preset: "paper" }),
        ],
      ]),
    ],
  },
  {
    name: "tar-faint",
    summary: "Scenario 4 of chapter 3, and a threshold that only lag 2 shows",
    replicates: 40,
    run: ({ replicates }) => [
      accuracyTable(replicates, [
        ["two thresholds, tar-dp", partial, tarDp],
        ["two thresholds, tar-fused-lasso", partial, tarFusedLasso],
        ["lag 2, tar-dp", secondLag, (series) => tarDp(series, { switchOn: ["z"] })],
      ]),
    ],
  },
  {
    name: "tar-paper",
    summary: "Scenario 4 of chapter 3, under the paper preset",
    replicates: 10,
    run: ({ replicates }) => [
      accuracyTable(replicates, [
        [
          "two thresholds, paper preset",
          partial,
          (series, shared) => tarFusedLasso(series, { ...shared, preset: "paper" }),
        ],
      ]),
    ],
  },
  {
    name: "tar-level",
    summary: "False alarms of the threshold methods",
    replicates: 60,
    run: ({ replicates }) => [levelTable(replicates)],
  },
  {
    name: "tar-fused-lasso",
    summary: "Scenario 1 of chapter 3 of Zhang's thesis",
    replicates: 20,
    run: ({ replicates }) => [
      accuracyTable(replicates, [
        ["two lags, hd", twoLags, tarFusedLasso],
        [
          "two lags, mv",
          twoLags,
          (series, shared) => tarFusedLasso(series, { ...shared, variant: "mv" }),
        ],
      ]),
    ],
  },
];
