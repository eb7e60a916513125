import { auto } from "@breakline/auto";
import { mean, prefixSums, type Random } from "@breakline/core-stats";
import { arNoise } from "@breakline/evaluate";
import { replicate, share, type Study } from "../../harness/study.js";
import { percent } from "../../harness/table.js";

type Generator = (random: Random, rows: number) => Float64Array;

function rowByRow(value: (random: Random, row: number, rows: number) => number): Generator {
  return (random, rows) => new Float64Array(rows).map((_, row) => value(random, row, rows));
}

const DESIGNS: Record<string, Generator> = {
  "lognormal noise": rowByRow((random) => Math.exp(random.normal())),
  "Cauchy noise": rowByRow((random) => random.studentT(1)),
  "rare events (rate 0.05)": rowByRow((random) => random.poisson(0.05)),
  "overdispersed counts": rowByRow((random) => random.poisson(3 * random.gamma(0.5))),
  "tenfold growth with 5% noise": rowByRow(
    (random, row, rows) => (1 + (9 * row) / rows) * (1 + 0.05 * random.normal()),
  ),
  "weekend dips of 8 sigma": rowByRow((random, row) => (row % 7 > 4 ? -8 : 0) + random.normal()),
  "AR(2) with coefficients 1.2, -0.5": (random, rows) => arNoise(random, rows, [1.2, -0.5]),
  "AR(0.9) with t(3) innovations": (random, rows) =>
    arNoise(random, rows, [0.9], () => random.studentT(3)),
  "random walk": (random, rows) => prefixSums(random.normals(rows - 1)),
  "AR(0.95) of sd 1.3 under white noise": (random, rows) =>
    arNoise(random, rows, [0.95]).map((level) => 0.4 * level + random.normal()),
};

export const studies: Study[] = [
  {
    name: "auto-awkward",
    summary: "False alarms from auto on data that strains its models",
    replicates: 200,
    run({ replicates }) {
      const rows = Object.entries(DESIGNS).map(([label, generate]) => {
        const cells = [100, 1000].flatMap((length) => {
          const counts = replicate(
            replicates,
            (random) => auto(generate(random, length)).changes.length,
          );
          return [percent(share(counts, (count) => count > 0)), mean(counts).toFixed(2)];
        });
        return [label, ...cells];
      });
      const title = `Series with any change reported, and the mean count, of ${replicates} with none`;
      return [{ title, header: ["data", "100 rows", "changes", "1,000 rows", "changes"], rows }];
    },
  },
];
