// Changes in how covariates explain a response.
import { chart, segmentScatters } from "./figures.js";
import { detection, numbered } from "./scene.js";

function coefficientBars({ segments }) {
  const bars = segments.map(({ start, end, parameters }) => [
    `rows ${start} to ${end - 1}`,
    parameters.coefficients.map((coefficient) => coefficient || null),
  ]);
  return [
    chart("Fitted coefficients", {
      mark: "bar",
      x: bars[0][1].map((_, j) => j + 1),
      xLabel: "covariate",
      yLabel: "coefficient",
      lines: Object.fromEntries(bars),
    }),
  ];
}

/** `effects` holds each segment's coefficients, by the number of the covariate. */
function regression({ covariates, effects, outcome = (signal) => signal, options, ...rest }) {
  return detection({
    names: ["y", ...numbered(covariates)],
    draw(random, segment) {
      const x = random.normals(covariates);
      const terms = Object.entries(effects[segment]).map(([j, effect]) => effect * x[j - 1]);
      return [outcome(terms.reduce((sum, term) => sum + term, random.normal())), ...x];
    },
    options: { response: "y", ...options },
    columns: ["y"],
    figures: coefficientBars,
    ...rest,
  });
}

const isPositive = (signal) => Number(signal > 0);
const dense = (phase) =>
  Object.fromEntries(Array.from({ length: 30 }, (_, j) => [j + 1, Math.sin(j / 3 + phase)]));

export const scenes = {
  "regression-costs": regression({
    title: "The cost linear: the slope of y on x1 changes",
    rows: 300,
    planted: [170],
    covariates: 1,
    effects: [{ 1: 2 }, { 1: -1.5 }],
    options: { cost: "linear" },
    figures: segmentScatters("x1", "y"),
  }),
  segd: regression({
    title: "The coefficients of a logistic regression change",
    rows: 400,
    planted: [230],
    covariates: 3,
    effects: [
      { 1: 2, 2: 1 },
      { 1: -2, 2: 1 },
    ],
    outcome: isPositive,
    options: { method: "segd" },
  }),
  "hd-lasso": regression({
    title: "Other covariates matter after the change, among more of them than rows",
    rows: 90,
    planted: [50],
    covariates: 100,
    effects: [
      { 10: 3, 45: 2 },
      { 45: 2, 80: -3 },
    ],
    options: { method: "hd-lasso" },
  }),
  "hd-glm": regression({
    title: "Other covariates matter after the change, in a logistic regression on 50",
    rows: 400,
    planted: [220],
    covariates: 50,
    effects: [
      { 5: 2, 20: 2 },
      { 5: -2, 40: 2 },
    ],
    outcome: isPositive,
    options: { method: "hd-glm" },
  }),
  tbfl: regression({
    title: "A sparse regression on 30 covariates, with an effect that changes its sign",
    rows: 600,
    planted: [330],
    covariates: 30,
    effects: [
      { 4: 2, 15: 1.5, 26: -1 },
      { 4: -2, 15: 1.5, 26: -1 },
    ],
    options: { method: "tbfl" },
  }),
  amp: regression({
    title: "A change in a regression where most of 30 covariates matter",
    rows: 150,
    planted: [90],
    covariates: 30,
    effects: [dense(0), dense(2)],
    options: { method: "amp" },
    tracks: /probab/i,
  }),
  ddl: detection({
    title: "A rule that is not linear turns over",
    rows: 800,
    planted: [350],
    names: ["y", "x"],
    draw(random, segment) {
      const x = 4 * random.uniform() - 2;
      return [[1, -1][segment] * (x ** 2 - 4 / 3) + 0.2 * random.normal(), x];
    },
    options: { method: "ddl", response: "y" },
    columns: ["y"],
    figures: segmentScatters("x", "y"),
  }),
};
