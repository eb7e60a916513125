import { mean, normalCdf, type Random } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";

/** The x from 1e-30 to 1e30 at which a rising function reaches `target`. */
function solve(rising: (x: number) => number, target: number): number {
  let [low, high] = [1e-30, 1e30];
  for (let step = 0; step < 40; step++) {
    const middle = Math.sqrt(low * high);
    if (rising(middle) < target) low = middle;
    else high = middle;
  }
  return high;
}

export interface TransformationCase {
  readonly name: string;
  /** The mean and sd of each of the two steps in H. */
  readonly steps: readonly (readonly [number, number])[];
  readonly error: (random: Random) => number;
  readonly errorTail: (error: number) => number;
  readonly censoring: (random: Random) => number;
}

export const transformationCases: readonly TransformationCase[] = [
  {
    name: "1, no classical model",
    steps: [
      [1, 0.3],
      [3, 0.3],
    ],
    error: (random) =>
      random.uniform() < 0.5 ? 0.5 * random.normal() - 0.5 : 1.5 + random.normal(),
    errorTail: (error) => (normalCdf(-1 - 2 * error) + normalCdf(1.5 - error)) / 2,
    censoring: (random) => 1.5 + 1.5 * random.uniform(),
  },
  {
    name: "2, proportional hazards",
    steps: [
      [0.5, 0.2],
      [2.5, 0.3],
    ],
    error: (random) => Math.log(random.exponential()),
    errorTail: (error) => Math.exp(-Math.exp(error)),
    censoring: (random) => Math.min(random.exponential(), 2.5),
  },
];

export const TRUE_COEFFICIENT = 1 / Math.sqrt(3);

function transform({ steps }: TransformationCase, time: number): number {
  const rise = mean(steps.map(([at, sd]) => normalCdf((time - at) / sd) - normalCdf(-at / sd)));
  return (0.8 * time + Math.sqrt(time) + 0.825) * rise;
}

export function trueSurvival(
  design: TransformationCase,
  time: number,
  covariates: readonly number[],
): number {
  if (time === 0) return 1;
  return design.errorTail(Math.log(transform(design, time)) - TRUE_COEFFICIENT * sum(covariates));
}

export function drawSubjects(
  design: TransformationCase,
  count: number,
  random: Random,
): Record<string, number>[] {
  return Array.from({ length: count }, () => {
    const [z1, z2] = [random.integer(2), random.normal()];
    const z3 = 0.2 * z2 + Math.sqrt(0.96) * random.normal();
    const height = Math.exp(TRUE_COEFFICIENT * (z1 + z2 + z3) + design.error(random));
    const [time, end] = [solve((at) => transform(design, at), height), design.censoring(random)];
    return { time: Math.min(time, end), event: Number(time <= end), z1, z2, z3 };
  });
}

/** For each kind of event and each group, the log means of an equal mixture of lognormals. */
const LOG_MEANS = {
  first: [
    [-0.25, 0.25],
    [-0.5, 0.65],
    [-0.65, 1.25],
  ],
  second: [[0], [-0.5], [0.5]],
};

/** Both coefficients and the frailty's sd are 1. */
export function drawHistories(subjects: number, random: Random): Record<string, number | string>[] {
  return Array.from({ length: subjects }, (_, subject) => {
    const [group, z1, z2] = [subject % 3, random.integer(2), random.normal()];
    const risk = Math.exp(z1 + z2 + random.normal());
    return Object.entries(LOG_MEANS).map(([recurrence, means]) => {
      const hazard = (at: number): number =>
        -Math.log(mean(means[group].map((centre) => normalCdf(centre - Math.log(at)))));
      const [time, end] = [solve(hazard, random.exponential() / risk), 4 + 2 * random.uniform()];
      return {
        subject,
        recurrence,
        group,
        time: Math.min(time, end),
        event: Number(time <= end),
        z1,
        z2,
      };
    });
  }).flat();
}
