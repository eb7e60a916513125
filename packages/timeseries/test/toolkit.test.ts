import { fromRows } from "@breakline/core-linalg";
import { dot, singularValues } from "@breakline/core-linalg/internal";
import { expect, it } from "vitest";
import { compareTransitions, grangerEdges, simulateVar, toDot, varPattern } from "../src/index.js";
import { spectralRadius } from "../src/shared/spectral-radius.js";

it("the shocks and transitions rebuild the series, across a change of order", () => {
  const planted = [
    [varPattern({ columns: 3 })],
    [0.3, -0.4].map((signal) => varPattern({ columns: 3, pattern: "diagonal", signal })),
  ];
  const { series, shocks, transitions } = simulateVar(planted, { rows: 30, changePoints: [15] });
  const at = (row) => series.columns.map(({ values }) => values[row]);
  for (let row = 2; row < 30; row++) {
    const rebuilt = shocks.map((column, i) =>
      transitions[Number(row >= 15)].reduce(
        (total, matrix, lag) => total + dot(matrix[i], at(row - 1 - lag)),
        column[row],
      ),
    );
    rebuilt.forEach((value, i) => expect(value).toBeCloseTo(at(row)[i], 12));
  }
});

it("the simulated covariance solves the Lyapunov equation", () => {
  const noise = [
    [1, 0.5],
    [0.5, 2],
  ];
  const { series } = simulateVar(
    [
      [
        [
          [0.5, 0],
          [0, -0.6],
        ],
      ],
    ],
    { rows: 40_000, noise },
  );
  const [x, y] = series.columns.map(({ values }) => values);
  // For a diagonal transition a, cell (i, k) is noise(i, k) / (1 − aᵢaₖ).
  expect(dot(x, x) / 40_000).toBeCloseTo(1 / 0.75, 1);
  expect(dot(x, y) / 40_000).toBeCloseTo(0.5 / 1.3, 1);
  expect(dot(y, y) / 40_000 / (2 / 0.64)).toBeCloseTo(1, 1);
});

it("an unstable transition is shrunk, and one that blows up is refused", () => {
  const [lags] = simulateVar([[[[0.9]], [[0.6]]]]).transitions;
  expect(spectralRadius(fromRows([lags.flat(2)]), 2)).toBeCloseTo(0.98, 6);
  expect(() => simulateVar([[varPattern({ columns: 40, signal: 3 })]])).toThrow(/amplify/);
  expect(() => simulateVar([[[[0.5]]]], { changePoints: [5] })).toThrow(/`changePoints`/);
});

it("patterns have the density, rank and ratio asked for", () => {
  const random = varPattern({ columns: 10, pattern: "random", density: 0.2 });
  expect(random.flat().filter(Boolean)).toHaveLength(20);
  expect(random.every((row, i) => row[i] === 0)).toBe(true);
  const sparse = varPattern({ columns: 10 });
  const lowRank = varPattern({ columns: 10, factorWeights: [0.5, 0.1] }).map((row, i) =>
    row.map((cell, k) => cell - sparse[i][k]),
  );
  expect(Math.max(...lowRank.flat().map(Math.abs))).toBeCloseTo(0.2, 12);
  expect(singularValues(fromRows(lowRank)).values.filter((value) => value > 1e-9)).toHaveLength(2);
});

it("scores match a case worked on paper", () => {
  const scores = compareTransitions(
    [
      [
        [
          [3, 0],
          [0, 4],
        ],
      ],
    ],
    [
      [
        [
          [3, 0],
          [0, 0],
        ],
      ],
    ],
  );
  expect(scores).toEqual({
    sensitivity: 0.5,
    specificity: 1,
    accuracy: 0.75,
    matthews: 2 / Math.sqrt(12),
    relativeError: 0.8,
  });
});

it("edges join the lags and omit a column's own past, and DOT escapes names", () => {
  const edges = grangerEdges(
    [
      [
        [0.9, 0.2],
        [0.05, 0],
      ],
      [
        [0, -0.5],
        [0, 0],
      ],
    ],
    0.1,
  );
  expect(edges).toEqual([{ from: 1, to: 0, lag: 2, weight: -0.5 }]);
  expect(toDot([{ from: 'a"b', to: "c", weight: 0.5 }])).toContain(
    '"a\\"b" -> "c" [label="0.50"];',
  );
});
