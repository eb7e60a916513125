import { chiSquaredTail, mean, normalCdf, normalQuantile } from "@breakline/core-stats";
import { standardDeviation } from "@breakline/core-stats";
import type { Random } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { bultm, gsfm, type BultmFit, type Estimate } from "@breakline/survival";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, rate, rateOf, type Table } from "../../harness/table.js";
import {
  drawHistories,
  drawSubjects,
  transformationCases,
  TRUE_COEFFICIENT,
  trueSurvival,
} from "./designs.js";
import type { TransformationCase } from "./designs.js";

/** A sixth of the default work or less, so that replicates are affordable. */
const SHORT = { chains: 1, warmUp: 150, draws: 350 };

/** For each case: RMSE and coverage of the three coefficients, and RISE at two subjects. */
const BULTM_PAPER = [
  ["0.098, 94%", "0.072, 92%", "0.072, 94%", "0.068", "0.079", "57%"],
  ["0.159, 93.7%", "0.122, 93.3%", "0.109, 93.3%", "0.074", "0.100", "58%"],
];
const GSFM_PAPER = [
  "-0.062, 0.042, 0.222, 0.196, 96.7%",
  "-0.025, 0.023, 0.148, 0.152, 92.7%",
  "-0.078, 0.056, 0.213, 0.224, 96.7%",
];

function coverage(estimates: readonly Estimate[], truth: number): string {
  return rateOf(estimates, ({ interval }) => interval[0] <= truth && truth <= interval[1]);
}

function integratedError(
  fit: BultmFit,
  design: TransformationCase,
  [z1, z2, z3]: number[],
): number {
  const { times, survival } = fit.predict({ z1, z2, z3 });
  const squares = times.map(
    (time, i) => (survival.estimate[i] - trueSurvival(design, time, [z1, z2, z3])) ** 2,
  );
  return Math.sqrt(fit.followUp * mean(squares));
}

function transformationTable(
  design: TransformationCase,
  paper: string[],
  replicates: number,
  work: Partial<typeof SHORT> = SHORT,
): Table {
  const fits = replicate(replicates, (random) => bultm(drawSubjects(design, 200, random), work));
  const coefficients = [0, 1, 2].map((j) => {
    const estimates = fits.map(({ direction }) => direction[j]);
    const squares = estimates.map((each) => (each.mean - TRUE_COEFFICIENT) ** 2);
    const error = Math.sqrt(mean(squares));
    // By the delta method.
    const doubt = standardDeviation(squares) / Math.sqrt(replicates) / (2 * error);
    return [
      `β${j + 1}: RMSE, coverage`,
      `${error.toFixed(3)} ± ${doubt.toFixed(3)}, ${coverage(estimates, TRUE_COEFFICIENT)}`,
    ];
  });
  const curves = [
    [0, 0, 0],
    [0, 1, 1],
  ].map((z) => {
    const errors = fits.map((fit) => integratedError(fit, design, z));
    return [`RISE at (${z.join(", ")})`, estimate(errors, 3)];
  });
  const censored = ["censored", estimate(fits.map(({ events }) => 1 - events / 200))];
  return {
    title: `Case ${design.name}; ${replicates} replicates`,
    header: ["measure", "ours", "thesis"],
    rows: [...coefficients, ...curves, censored].map((row, i) => [...row, paper[i]]),
  };
}

function frailtyTable(replicates: number): Table {
  const fits = replicate(replicates, (random) =>
    gsfm(drawHistories(90, random), { group: "group", ...SHORT }),
  );
  const rows = ["β1", "β2", "τ"].map((name, j) => {
    const estimates = fits.map(({ coefficients, frailtySd }) => [...coefficients, frailtySd][j]);
    const errors = estimates.map((each) => (name === "τ" ? each.median : each.mean) - 1);
    const figures = [errors, errors.map((error) => error ** 2), estimates.map(({ sd }) => sd)].map(
      (values) => estimate(values, 3),
    );
    const texts = [...figures, standardDeviation(errors).toFixed(3)];
    return [name, [...texts, coverage(estimates, 1)].join(", "), GSFM_PAPER[j]];
  });
  const events = fits.map(({ strata }) => sum(strata.map((stratum) => stratum.events)));
  return {
    title: `Bias, MSE, mean posterior sd, sd of the estimates and coverage; ${replicates} replicates`,
    header: ["parameter", "ours", "thesis"],
    rows: [...rows, ["censored", estimate(events.map((count) => 1 - count / 180)), "28%"]],
  };
}

/** A half-Cauchy draw of scale 5 above `least`. */
function halfCauchy(random: Random, least: number): number {
  const from = Math.atan(least / 5);
  return 5 * Math.tan(from + (Math.PI / 2 - from) * random.uniform());
}

/**
 * Parameters from the prior of a one-component model, and data from them: the share of the time
 * that a 50% interval holds the truth must then be a half. Data outside the accepted range is
 * redrawn, which keeps that so, because the rule looks at the data alone.
 */
function calibrationTrial(random: Random): number[] {
  const [frailtySd, location, scale] = [
    halfCauchy(random, 0),
    random.normal(),
    halfCauchy(random, 0.05),
  ];
  const frailties = random.normals(8).map((score) => frailtySd * score);
  const others = [random.normal(), halfCauchy(random, 0.05)];
  const rows = [...frailties].flatMap((frailty, subject) =>
    [[location, scale], others].map(([centre, spread], kind) => {
      const survival = random.uniform() ** Math.exp(-frailty);
      const time = Math.exp(centre - spread * normalQuantile(survival));
      return { subject, recurrence: `kind ${kind}`, time, event: 1 };
    }),
  );
  if (!rows.every(({ time }) => time > 1e-4 && time < 1e4)) return calibrationTrial(random);
  const fit = gsfm(rows, { ...SHORT, components: 1, timeUnit: 1, minEvents: 1, level: 0.5 });
  const third = (truth: number, [low, high]: readonly number[]): number =>
    Number(truth > low) + Number(truth > high);
  const { low, high } = fit.baseline({ recurrence: "kind 0" }, [1]).survival;
  return [
    third(frailtySd, fit.frailtySd.interval),
    third(frailties[0], fit.frailties[0].interval),
    third(normalCdf(location / scale), [low[0], high[0]]),
  ];
}

function calibrationTable(replicates: number): Table {
  const trials = replicate(replicates, calibrationTrial);
  const expected = [0.25, 0.5, 0.25];
  return {
    title: `Where the truth lies against the 50% interval, in ${replicates} draws from the prior`,
    header: ["quantity", "below", "inside", "above", "p of χ²"],
    rows: ["τ", "a frailty", "baseline at 1"].map((name, j) => {
      const shares = expected.map((_, k) => share(trials, (trial) => trial[j] === k));
      const statistic =
        replicates * sum(shares.map((each, k) => (each - expected[k]) ** 2 / expected[k]));
      return [name, ...shares.map((each) => rate(each, replicates)), chiSquaredTail(statistic, 2)];
    }),
  };
}

export const studies: Study[] = [
  ...transformationCases.map((design, i) => ({
    name: `bultm-${i + 1}`,
    summary: `The thesis's case ${design.name}`,
    replicates: i === 0 ? 80 : 20,
    run: ({ replicates }: { replicates: number }) => [
      transformationTable(design, BULTM_PAPER[i], replicates),
    ],
  })),
  {
    name: "bultm-defaults",
    summary: "The thesis's case 1, with the sampler's default work",
    replicates: 20,
    run: ({ replicates }) => [
      transformationTable(transformationCases[0], BULTM_PAPER[0], replicates, {}),
    ],
  },
  {
    name: "gsfm",
    summary: "The thesis's simulation",
    replicates: 20,
    run: ({ replicates }) => [frailtyTable(replicates)],
  },
  {
    name: "gsfm-calibration",
    summary: "Simulation-based calibration on a small design",
    replicates: 200,
    run: ({ replicates }) => [calibrationTable(replicates)],
  },
];
