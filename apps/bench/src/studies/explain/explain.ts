import { toSeries, type Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { arNoise, drawSeries, equicorrelatedCovariance } from "@breakline/evaluate";
import { multivariateNormal } from "@breakline/evaluate";
import { explain, type Explanation } from "breakline";
import { replicate, type Study } from "../../harness/study.js";
import { rateOf } from "../../harness/table.js";

type Draw = (random: Random) => Series;

/** Independent Gaussian rows, which `change` alters after the middle. */
function altered(
  side: number,
  width: number,
  change: (row: Float64Array, random: Random) => void,
): Draw {
  return (random) =>
    drawSeries(2 * side, [side], (segment) => {
      const row = random.normals(width);
      if (segment === 1) change(row, random);
      return row;
    });
}

/** A VAR(1) chain, in which each column drives the next. After the middle, one link may turn over. */
function chain(side: number, width: number, turns: boolean): Draw {
  return (random) => {
    let last = random.normals(width);
    return drawSeries(2 * side, [side], (segment) => {
      const link = (j: number): number => (turns && segment === 1 && j === 2 ? -0.4 : 0.4);
      last = last.map(
        (value, j, all) => 0.3 * value + link(j) * (all[j - 1] ?? 0) + random.normal(),
      );
      return last;
    });
  };
}

/** Three clusters; after the middle, 15% of the rows go to a fourth. */
function newRegion(random: Random): Series {
  const centres = [
    [0, 0],
    [5, 0],
    [0, 5],
    [5, 5],
  ];
  return drawSeries(600, [300], (segment) => {
    const cluster = segment === 1 && random.uniform() < 0.15 ? 3 : random.integer(3);
    return centres[cluster].map((at) => at + random.normal());
  });
}

function leads(...names: string[]): (found: Explanation) => boolean {
  return ({ columns }) => columns.slice(0, names.length).every(({ name }) => names.includes(name));
}

const cycle = (row: number): number => 5 * Math.sin((2 * Math.PI * row) / 24);

function withSignal(
  valueAt: (row: number) => number,
): (random: Random, rows: number) => Float64Array {
  return (random, rows) => random.normals(rows).map((noise, row) => noise + valueAt(row));
}

/** The response follows one covariate, and both have autocorrelated noise. */
function regression(slopeAfter: number): Draw {
  return (random) => {
    const x = arNoise(random, 200, [0.7]);
    const y = arNoise(random, 200, [0.7]).map(
      (noise, row) => noise + (row < 100 ? 1 : slopeAfter) * x[row],
    );
    return { ...toSeries({ x }), response: [{ name: "y", values: y }] };
  };
}

const changes: [design: string, draw: Draw, isFirst: (found: Explanation) => boolean][] = [
  [
    "level of 3 in 20 columns up by 0.6 sd, 200 rows a side",
    altered(200, 20, (row) => [2, 7, 11].forEach((j) => (row[j] += 0.6))),
    leads("x3", "x8", "x12"),
  ],
  [
    "spread of 2 in 20 columns times 1.6, 200 rows a side",
    altered(200, 20, (row) => [4, 9].forEach((j) => (row[j] *= 1.6))),
    leads("x5", "x10"),
  ],
  [
    "one correlation in 20 columns from 0 to 0.6, 200 rows a side",
    altered(200, 20, (row) => (row[6] = 0.6 * row[1] + 0.8 * row[6])),
    leads("x2", "x7"),
  ],
  [
    "a step of 2 sd on a cycle of 24 rows, 100 rows a side",
    independent(
      100,
      1,
      withSignal((row) => cycle(row) + (row < 100 ? 0 : 2)),
    ),
    ({ columns }) => columns[0].moved[0] === "level",
  ],
  [
    "a coefficient from 1 to 1.6 under AR(1) noise at 0.7, 100 rows a side",
    regression(1.6),
    ({ regression: found, alpha }) => (found?.pValue ?? 1) <= alpha,
  ],
  [
    "a fourth cluster takes 15% of the rows, 2 columns, 300 rows a side",
    newRegion,
    ({ regions }) => {
      const [x, y] = regions?.moves[0].centre ?? [];
      return Math.hypot(x - 5, y - 5) < 1.5;
    },
  ],
  [
    "one lagged link in a VAR of 8 columns turns over, 500 rows a side",
    chain(500, 8, true),
    ({ links }) => links?.pairs[0].columns.join() === "x2,x3",
  ],
];

function independent(
  side: number,
  width: number,
  column: (random: Random, rows: number) => Float64Array,
): Draw {
  return (random) =>
    toSeries(
      Object.fromEntries(
        Array.from({ length: width }, (_, j) => [`x${j + 1}`, column(random, 2 * side)]),
      ),
    );
}

function each(draw: (random: Random) => number): (random: Random, rows: number) => Float64Array {
  return (random, rows) => Float64Array.from({ length: rows }, () => draw(random));
}

const gaussian = each((random) => random.normal());
const correlated = multivariateNormal(equicorrelatedCovariance(3, 0.8));

const nulls: [design: string, draw: Draw][] = [
  ["Gaussian, 1 column, 15 rows a side", independent(15, 1, gaussian)],
  ["Gaussian, 3 columns, 40 rows a side", independent(40, 3, gaussian)],
  ["Gaussian, 20 columns, 200 rows a side", independent(200, 20, gaussian)],
  [
    "correlation 0.8, 3 columns, 150 rows a side",
    (random) => drawSeries(300, [], () => correlated(random)),
  ],
  [
    "Student's t(3), 3 columns, 150 rows a side",
    independent(
      150,
      3,
      each((random) => random.studentT(3)),
    ),
  ],
  [
    "lognormal, 3 columns, 150 rows a side",
    independent(
      150,
      3,
      each((random) => Math.exp(random.normal())),
    ),
  ],
  [
    "Poisson(1), 3 columns, 150 rows a side",
    independent(
      150,
      3,
      each((random) => random.poisson(1)),
    ),
  ],
  [
    "events in 4% of rows, 3 columns, 150 rows a side",
    independent(
      150,
      3,
      each((random) => Number(random.uniform() < 0.04)),
    ),
  ],
  [
    "AR(1) at 0.5, 3 columns, 150 rows a side",
    independent(150, 3, (random, rows) => arNoise(random, rows, [0.5])),
  ],
  [
    "AR(1) at 0.9, 3 columns, 150 rows a side",
    independent(150, 3, (random, rows) => arNoise(random, rows, [0.9])),
  ],
  [
    "random walks, 3 columns, 150 rows a side",
    independent(150, 3, (random, rows) => arNoise(random, rows, [1])),
  ],
  [
    "a random walk, 100 rows a side",
    independent(100, 1, (random, rows) => arNoise(random, rows, [1])),
  ],
  [
    "a trend of 10 sd, 100 rows a side",
    independent(
      100,
      1,
      withSignal((row) => row / 20),
    ),
  ],
  ["a cycle of 24 rows, 100 rows a side", independent(100, 1, withSignal(cycle))],
  ["VAR, 8 columns, 500 rows a side", chain(500, 8, false)],
  ["a regression under AR(1) noise at 0.7, 100 rows a side", regression(1)],
];

function run(draw: Draw, replicates: number): Explanation[] {
  return replicate(replicates, (random) => {
    const series = draw(random);
    return explain(series, { at: series.rows / 2 });
  });
}

function alarms({ columns, regions, links, pValue, alpha }: Explanation): boolean[] {
  const parts = [columns, regions?.moves ?? [], [...(links?.pairs ?? []), ...(links?.own ?? [])]];
  return [[{ pValue }], ...parts].map((part) => part.some((finding) => finding.pValue <= alpha));
}

export const studies: Study[] = [
  {
    name: "explain-ranking",
    summary: "How often explain puts what changed first",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: `${replicates} runs each, with no option but the location`,
        header: ["change", "ranked first", "any finding"],
        rows: changes.map(([design, draw, isFirst]) => {
          const found = run(draw, replicates);
          return [design, rateOf(found, isFirst), rateOf(found, (one) => alarms(one)[0])];
        }),
      },
    ],
  },
  {
    name: "explain-level",
    summary: "How often explain finds something where nothing differs",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: `Runs with a finding at the 5% level, of ${replicates}`,
        header: ["no change in", "any", "columns", "regions", "links"],
        rows: nulls.map(([design, draw]) => {
          const found = run(draw, replicates).map(alarms);
          return [design, ...found[0].map((_, k) => rateOf(found, (one) => one[k]))];
        }),
      },
    ],
  },
];
