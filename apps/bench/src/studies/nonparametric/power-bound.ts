import { quantile } from "@breakline/core-stats";
import { randIndex } from "@breakline/evaluate";
import { replicate, share, type Study } from "../../harness/study.js";
import { rate } from "../../harness/table.js";

const DEGREES = 16;
const THIRD = 100;

/** The log-likelihood ratio of Student's t to the standard normal, up to a constant. */
function logRatio(draw: () => number): number {
  let total = 0;
  for (let row = 0; row < THIRD; row++) {
    const square = draw() ** 2;
    total += (square - (DEGREES + 1) * Math.log1p(square / DEGREES)) / 2;
  }
  return total;
}

export const studies: Study[] = [
  {
    name: "e-divisive-bound",
    summary: "The most that any test at 5% can score where the middle third is t(16)",
    replicates: 10_000,
    run({ replicates }) {
      // By Neyman and Pearson's lemma, no test is stronger than this one, which is told the rows and both laws.
      const ratios = replicate(replicates, (random) => ({
        normal: logRatio(() => random.normal()),
        student: logRatio(() => random.studentT(DEGREES)),
      }));
      const limit = quantile(
        ratios.map(({ normal }) => normal),
        0.95,
      );
      const power = share(ratios, ({ student }) => student > limit);
      const best = power + (1 - power) * randIndex([THIRD, 2 * THIRD], [], 3 * THIRD);
      const header = ["power", "Rand index, were every detection exact"];
      return [
        { title: `${replicates} replicates`, header, rows: [[rate(power, replicates), best]] },
      ];
    },
  },
];
