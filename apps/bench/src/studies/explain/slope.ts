import type { Random } from "@breakline/core-stats";
import { slopeClustering, slopeTwoSample } from "@breakline/nonparametric";
import type { SlopeClustering } from "@breakline/nonparametric";
import { replicate, share, type Study } from "../../harness/study.js";
import { percent, rateOf } from "../../harness/table.js";

type Point = readonly [x: number, y: number];

function bumps(random: Random, rows: number, centres: readonly Point[], sds: Point): number[][] {
  return Array.from({ length: rows }, () =>
    centres[random.integer(centres.length)].map((at, j) => at + sds[j] * random.normal()),
  );
}

const PAIR: Point[] = [
  [0, 0],
  [3, 3],
];
const SQUARE: Point[] = [
  [0, 0],
  [0.5, 0],
  [0, 0.5],
  [0.5, 0.5],
];

/** Each with the robust and boundary clusters of the paper's picture. */
const pictures: [name: string, paper: Point, draw: (random: Random) => number[][]][] = [
  ["spherical", [2, 1], (random) => bumps(random, 400, PAIR, [1, 1])],
  ["elliptical", [2, 1], (random) => bumps(random, 400, PAIR, [1, Math.sqrt(3)])],
  [
    "with 60 outliers",
    [2, 1],
    (random) => [
      ...bumps(random, 400, PAIR, [1, 1]),
      ...Array.from({ length: 60 }, () => [0, 1].map(() => 13 * random.uniform() - 5)),
    ],
  ],
  ["four Gaussians", [4, 4], (random) => bumps(random, 800, SQUARE, [0.1, 0.1])],
];

function countTypes({ clusters }: SlopeClustering, least: number): number[] {
  return ["robust", "boundary"].map(
    (wanted) => clusters.filter(({ type, size }) => type === wanted && size >= least).length,
  );
}

function mixture(random: Random, sd: number, changedSd: number, rows: number): number[][] {
  return Array.from({ length: rows }, () =>
    random.uniform() < 0.7
      ? [sd * random.normal() - 1, sd * random.normal()]
      : [changedSd * random.normal(), 1 + sd * random.normal()],
  );
}

function rejections(
  reading: string,
  spread: number,
  rows: number,
  replicates: number,
): (string | number)[] {
  const toSd = reading === "variances" ? Math.sqrt : Number;
  const variants = [{ preset: "paper" }, {}, { scan: true, permutations: 199 }] as const;
  const outcomes = replicate(replicates, (random) => {
    const [before, after] = [0.3, spread].map((each) =>
      mixture(random, toSd(0.3), toSd(each), rows),
    );
    return variants.map((options) => slopeTwoSample(before, after, options).pValue <= 0.05);
  });
  return [
    reading,
    spread,
    rows,
    replicates,
    ...variants.map((_, k) => rateOf(outcomes, (each) => each[k])),
  ];
}

export const studies: Study[] = [
  {
    name: "slope-clustering",
    summary: "How often the clusters are those of the paper's pictures",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: `Runs with the paper's counts of robust and boundary clusters, of ${replicates}`,
        header: [
          "design",
          "paper",
          "all clusters",
          "clusters of 10 rows or more",
          "robust ones only",
        ],
        rows: pictures.map(([name, paper, draw]) => {
          const found = replicate(replicates, (random) =>
            slopeClustering(draw(random), { preset: "paper" }),
          );
          const rates = [1, 10].map((least) =>
            share(found, (each) => countTypes(each, least).join() === paper.join()),
          );
          const robust = share(found, (each) => countTypes(each, 10)[0] === paper[0]);
          return [name, paper.join(" and "), ...[...rates, robust].map(percent)];
        }),
      },
    ],
  },
  {
    name: "slope-two-sample",
    summary: "Level and power where one of two Gaussians widens",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: "Rejections at 5%; a second spread of 0.3 is no change",
        header: [
          "entries read as",
          "second spread",
          "rows a side",
          "runs",
          "paper's test",
          "default",
          "scan",
        ],
        rows: [
          ...["variances", "sds"].flatMap((reading) =>
            [0.3, 0.8].map((spread) => rejections(reading, spread, 500, replicates)),
          ),
          rejections("sds", 0.3, 80, 10 * replicates),
        ],
      },
    ],
  },
];
