import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries, seriesOfColumns } from "./draw-series.js";
import { arNoise } from "./noise.js";
import { piecewiseLinear } from "./signals.js";

export interface Design {
  readonly random: Random;
  readonly rows: number;
  readonly changePoints: readonly number[];
  readonly size: number;
}

/** A kind of data, into which any number of changes can be planted. */
export interface Scenario {
  readonly id: string;
  /** What the data is, and what `size` means for it. */
  readonly summary: string;
  /** The default size of a change. */
  readonly size: number;
  /** 1 where absent. */
  readonly columns?: number;
  generate(design: Design): Series;
}

/** Adds steps of `size`, up and down in turn, to the first `moving` columns. */
function withSteps(design: Design, columns: readonly Float64Array[], moving = 1): Series {
  const { rows, changePoints, size } = design;
  for (const values of columns.slice(0, moving)) {
    for (let i = 0; i < changePoints.length; i += 2) {
      const end = changePoints[i + 1] ?? rows;
      for (let row = changePoints[i]; row < end; row++) values[row] += size;
    }
  }
  return seriesOfColumns(columns);
}

function stepsOn(background: (random: Random, row: number, rows: number) => number) {
  return (design: Design): Series => {
    const { random, rows } = design;
    return withSteps(design, [
      new Float64Array(rows).map((_, row) => background(random, row, rows)),
    ]);
  };
}

function stepsInArNoise(coefficient: number) {
  return (design: Design): Series =>
    withSteps(design, [arNoise(design.random, design.rows, [coefficient])]);
}

/** Every second segment is the changed one. */
function alternating(draw: (random: Random, changed: boolean, size: number) => number | number[]) {
  return ({ random, rows, changePoints, size }: Design): Series =>
    drawSeries(rows, changePoints, (segment) => draw(random, segment % 2 === 1, size));
}

function stepsAmongSpikes(design: Design): Series {
  const { random, rows } = design;
  const values = random.normals(rows);
  const spikes = Math.min(10, Math.floor(rows / 10));
  for (const row of random.permutation(rows).subarray(0, spikes)) {
    values[row] += random.uniform() < 0.5 ? -10 : 10;
  }
  return withSteps(design, [values]);
}

function bends({ random, rows, changePoints, size }: Design): Series {
  const slope = (size * (changePoints.length + 1)) / rows;
  const slopes = [0, ...changePoints].map((_, segment) => (segment % 2) * slope);
  const line = piecewiseLinear(rows, changePoints, slopes);
  return seriesOfColumns([line.map((level) => level + random.normal())]);
}

function stepsInCorrelatedColumns(design: Design): Series {
  const { random, rows } = design;
  const shared = random.normals(rows);
  const columns = Array.from({ length: 20 }, () =>
    shared.map((value) => Math.SQRT1_2 * (value + random.normal())),
  );
  return withSteps(design, columns, 5);
}

function stepsInColumns(count: number, moving: number) {
  return (design: Design): Series => {
    const columns = Array.from({ length: count }, () => design.random.normals(design.rows));
    return withSteps(design, columns, moving);
  };
}

/** Unless a summary says otherwise, the noise (or its innovation) is standard normal. */
export const scenarios: readonly Scenario[] = [
  {
    id: "steps",
    summary: "Steps in white noise",
    size: 2,
    generate: stepsOn((random) => random.normal()),
  },
  {
    id: "autocorrelated",
    summary: "Steps in AR(1) noise with coefficient 0.5",
    size: 2,
    generate: stepsInArNoise(0.5),
  },
  {
    id: "wandering",
    summary: "Steps in AR(1) noise with coefficient 0.9",
    size: 8,
    generate: stepsInArNoise(0.9),
  },
  {
    id: "trend",
    summary: "Steps on a steady rise of 10",
    size: 2,
    generate: stepsOn((random, row, rows) => (10 * row) / rows + random.normal()),
  },
  {
    id: "heavy-tails",
    summary: "Steps in Student's t noise with 3 degrees of freedom",
    size: 2,
    generate: stepsOn((random) => random.studentT(3)),
  },
  {
    id: "spikes",
    summary: "Steps among ten spikes of 10, up or down (one in ten rows, under 100 rows)",
    size: 2,
    generate: stepsAmongSpikes,
  },
  {
    id: "seasonal",
    summary: "Steps on a sine wave of amplitude 3 and period 24",
    size: 2,
    generate: stepsOn((random, row) => 3 * Math.sin((2 * Math.PI * row) / 24) + random.normal()),
  },
  {
    id: "rounded",
    summary: "Steps in normal noise of sd 0.5, rounded to whole numbers",
    size: 1,
    generate: alternating((random, changed, size) =>
      Math.round(10 + (changed ? size : 0) + 0.5 * random.normal()),
    ),
  },
  {
    id: "counts",
    summary: "Poisson counts whose rate, 3, is multiplied by the size",
    size: 2,
    generate: alternating((random, changed, size) => random.poisson(changed ? 3 * size : 3)),
  },
  {
    id: "binary",
    summary: "Zeros and ones whose odds, 1 to 4, are multiplied by the size",
    size: 4,
    generate: alternating((random, changed, size) =>
      Number(random.uniform() < (changed ? size / (4 + size) : 0.2)),
    ),
  },
  {
    id: "spread",
    summary: "White noise whose sd is multiplied by the size",
    size: 2,
    generate: alternating((random, changed, size) => (changed ? size : 1) * random.normal()),
  },
  {
    id: "bends",
    summary: "A line that is flat and rising in turn, by the size over a segment of mean length",
    size: 5,
    generate: bends,
  },
  {
    id: "correlated-columns",
    summary: "Steps in 5 of 20 columns, each pair of which has correlation 0.5",
    size: 1,
    columns: 20,
    generate: stepsInCorrelatedColumns,
  },
  {
    id: "one-column-of-many",
    summary: "Steps in the first of 50 columns",
    size: 1.5,
    columns: 50,
    generate: stepsInColumns(50, 1),
  },
  {
    id: "all-columns",
    summary: "Small steps in all of 50 columns",
    size: 0.2,
    columns: 50,
    generate: stepsInColumns(50, 50),
  },
];
