import type { Cost, Series } from "@breakline/core";
import { median, type Random } from "@breakline/core-stats";
import { drawSeries, hausdorff, type RowDraw } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import { ar, arma, garch, selectOrder, vectorAr } from "@breakline/timeseries";
import { replicate, share, type Study } from "../../harness/study.js";
import { rate } from "../../harness/table.js";

type Process = (random: Random) => RowDraw;

export const armaProcess =
  (phi: number[][], psi: number[][], sd = 1): Process =>
  (random) => {
    const shocks: number[] = [];
    return (segment, row, lag) => {
      shocks.push(sd * random.normal());
      const past = phi[segment].reduce(
        (total, weight, k) => total + weight * lag(k + 1),
        shocks[row],
      );
      return psi[segment].reduce(
        (total, weight, k) => total + weight * (shocks[row - k - 1] ?? 0),
        past,
      );
    };
  };

export const garchProcess: Process = (random) => {
  let variance = 50;
  return (segment, _, lag) => {
    const [omega, alpha, beta] = segment % 2 === 0 ? [20, 0.5, 0.1] : [1, 0.1, 0.5];
    variance = omega + alpha * lag(1) ** 2 + beta * variance;
    return Math.sqrt(variance) * random.normal();
  };
};

/** For each segment and column: the weights of both columns at lag 1, then at lag 2. */
const VAR_WEIGHTS = [
  [
    [-0.3, -0.5, 0.2, 0.2],
    [0.6, 0.4, 0.2, -0.2],
  ],
  [
    [0.3, 0.1, -0.5, -0.5],
    [-0.4, -0.5, -0.2, 0.2],
  ],
];

export const varProcess: Process = (random) => (segment, _, lag) =>
  VAR_WEIGHTS[segment % 2].map((weights) =>
    weights.reduce(
      (total, weight, j) => total + weight * lag(1 + (j >> 1), j % 2),
      random.normal(),
    ),
  );

interface Design {
  readonly penalty?: "bic";
  readonly name: string;
  readonly rows: number;
  readonly change: number;
  /** In the paper's one draw. */
  readonly paperError?: number;
  readonly cost: Cost;
  readonly process: Process;
  /** The share of the replicates that a slow cost gets. */
  readonly effort?: number;
}

const ar3 = {
  rows: 1000,
  change: 600,
  paperError: 14,
  process: armaProcess(
    [
      [0.6, -0.2, 0.1],
      [0.3, 0.4, 0.2],
    ],
    [[], []],
    3,
  ),
};
const var2 = { rows: 300, change: 200, paperError: 2, process: varProcess };
const arma32 = {
  effort: 0.4,
  rows: 300,
  change: 200,
  paperError: 2,
  process: armaProcess(
    [
      [0.1, -0.3, 0.1],
      [0.3, 0.1, -0.3],
    ],
    [
      [0.1, 0.5],
      [-0.6, -0.1],
    ],
    3,
  ),
};
const designs: Design[] = [
  { name: "AR(3)", ...ar3, cost: ar({ order: 3, intercept: false }) },
  { name: "AR(3), no options", ...ar3, cost: ar() },
  { name: "VAR(2)", ...var2, cost: vectorAr({ order: 2, intercept: false }) },
  { name: "VAR(2), no options", ...var2, cost: vectorAr() },
  { name: "ARMA(3,2)", ...arma32, cost: arma({ order: 3, maOrder: 2, intercept: false }) },
  { name: "ARMA(3,2), no options", ...arma32, cost: arma() },
  { name: "ARMA(3,2), BIC", ...arma32, cost: arma(), penalty: "bic" },
  {
    name: "ARMA(1,1), no options",
    effort: 0.4,
    rows: 300,
    change: 200,
    process: armaProcess([[0.5], [-0.1]], [[0.3], [0.1]]),
    cost: arma(),
  },
  {
    name: "GARCH(1,1)",
    rows: 400,
    change: 200,
    paperError: 5,
    process: garchProcess,
    cost: garch(),
    effort: 0.5,
  },
];

function measureDesign(design: Design, usualReplicates: number): (string | number)[] {
  const { name, rows, change, cost, penalty, effort = 1 } = design;
  const replicates = Math.ceil(effort * usualReplicates);
  const run = (planted: number[]): (readonly number[])[] =>
    replicate(
      replicates,
      (random) =>
        optimal(drawSeries(rows, planted, design.process(random)), { cost, penalty }).changePoints,
    );
  const right = run([change]).filter((found) => found.length === 1);
  const error = median(right.map((found) => hausdorff([change], found)));
  const alarms = share(run([]), (found) => found.length > 0);
  return [
    name,
    rows,
    replicates,
    rate(right.length / replicates, replicates),
    error,
    design.paperError ?? "",
    rate(alarms, replicates),
  ];
}

const weakAr2 = (rows: number, random: Random): Series =>
  drawSeries(rows, [], armaProcess([[0.3, 0.1]], [[]])(random));

const switching = (rows: number, random: Random): Series =>
  drawSeries(rows, [], (_, row, lag) => {
    const [first, second, sd] = row % 100 < 50 ? [0.5, -0.4, 1] : [-0.2, -0.5, Math.SQRT2];
    return random.normals(3).map((shock, j) => first * lag(1, j) + second * lag(2, j) + sd * shock);
  });

function measureOrders(replicates: number): (string | number)[][] {
  return Object.entries({ "AR(2), weak": weakAr2, "switching VAR(2)": switching }).flatMap(
    ([name, draw]) =>
      [250, 1000, 5000].map((rows) => {
        const choices = replicate(replicates, (random) =>
          selectOrder(draw(rows, random), { maxOrder: 10 }),
        );
        const others = (["aic", "bic", "hq"] as const).map((rule) =>
          share(choices, (each) => each.others?.[rule] === 2),
        );
        return [
          name,
          rows,
          ...[share(choices, ({ order }) => order === 2), ...others].map((each) =>
            rate(each, replicates),
          ),
        ];
      }),
  );
}

export const studies: Study[] = [
  {
    name: "timeseries-costs",
    summary: "The costs ar, var, arma and garch on the examples of Li and Zhang",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: "optimal with MBIC and one change",
        header: [
          "design",
          "rows",
          "replicates",
          "right count",
          "median error",
          "paper's error",
          "false alarms",
        ],
        rows: designs.map((design) => measureDesign(design, replicates)),
      },
    ],
  },
  {
    name: "lag-order",
    summary: "How often each criterion chooses the true lag order",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: `Share of ${replicates} replicates with order 2`,
        header: ["design", "rows", "MIC", "AIC", "BIC", "HQ"],
        rows: measureOrders(replicates),
      },
    ],
  },
];
