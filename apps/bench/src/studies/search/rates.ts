import type { Random } from "@breakline/core-stats";
import { detect, type DetectOptions } from "breakline";
import { replicate, type Study } from "../../harness/study.js";
import { rateOf } from "../../harness/table.js";

const ROWS = 365;
const CHANGE_AT = 200;
const MARGIN = 20;

/** A row's value, from its size and whether it lies after the change. */
type Draw = (random: Random, size: number, isAfter: boolean) => number;

function successes(random: Random, trials: number, chance: number): number {
  let count = 0;
  for (let trial = 0; trial < trials; trial++) if (random.uniform() < chance) count++;
  return count;
}

const conversions: Draw = (random, size, isAfter) =>
  successes(random, size, isAfter ? 0.065 : 0.05);
const fickleConversions: Draw = (random, size, isAfter) =>
  successes(random, size, ((isAfter ? 0.065 : 0.05) * random.gamma(25)) / 25);
const events: Draw = (random, size, isAfter) => random.poisson(size * (isAfter ? 0.013 : 0.01));
const burstyEvents: Draw = (random, size, isAfter) =>
  random.poisson((size * (isAfter ? 0.15 : 0.1) * random.gamma(5)) / 5);
const means: Draw = (random, size, isAfter) =>
  (isAfter ? 0.05 : 0) + random.normal() / Math.sqrt(size);

const designs: [string, Draw, DetectOptions][] = [
  ["5% to 6.5%", conversions, { cost: "binomial", trials: "size" }],
  ["the same, varying by 20% a row", fickleConversions, { cost: "binomial", trials: "size" }],
  [
    "the same, with overdispersed",
    fickleConversions,
    { cost: "binomial", trials: "size", overdispersed: true },
  ],
  ["a rate up by 30%", events, { cost: "poisson", exposure: "size" }],
  ["up by 50%, dispersion 0.2", burstyEvents, { cost: "poisson", exposure: "size" }],
  ["the same", burstyEvents, { cost: "negative-binomial", exposure: "size" }],
  ["means of that many values, up by 0.05 sd", means, { cost: "mean", weights: "size" }],
  ["the same", means, { cost: "trend", weights: "size" }],
];

function measure([name, draw, options]: (typeof designs)[number], replicates: number): string[] {
  const runs = (changeAt: number): ReturnType<typeof detect>[] =>
    replicate(replicates, (random) => {
      const size = Array.from({ length: ROWS }, (_, row) =>
        Math.round((100 + 5 * row) * (0.3 + 1.4 * random.uniform())),
      );
      return detect(
        { size, value: size.map((each, row) => draw(random, each, row >= changeAt)) },
        options,
      );
    });
  const [steady, changed] = [runs(ROWS), runs(CHANGE_AT)];
  return [
    name,
    options.cost as string,
    rateOf(
      changed,
      ({ changePoints: [first, second] }) => Math.abs(first - CHANGE_AT) <= MARGIN && !second,
    ),
    rateOf(steady, ({ changes }) => changes.length > 0),
    rateOf(steady, ({ warnings }) => warnings.some(({ code }) => code === "overdispersion")),
  ];
}

export const studies: Study[] = [
  {
    name: "rates",
    summary: "The costs with trials, exposure and weights, under growing and uneven traffic",
    replicates: 200,
    run: ({ replicates }) => [
      {
        title: `${ROWS} rows, ${replicates} replicates`,
        header: ["change", "cost", "found", "false alarms", "warned of overdispersion"],
        rows: designs.map((design) => measure(design, replicates)),
      },
    ],
  },
];
