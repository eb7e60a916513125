import { segmentBounds, toSeries } from "@breakline/core";
import { createContext } from "@breakline/core/internal";
import { fromRows, gram } from "@breakline/core-linalg";
import { cholesky, dot, identity, logDeterminant, rowOf } from "@breakline/core-linalg/internal";
import { submatrix, solveLower, solveLowerTransposed } from "@breakline/core-linalg/internal";
import { createRandom, mean, normalCdf } from "@breakline/core-stats";
import { countPosterior, evenCells, logBeta, logGamma, sum } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { watchChain } from "../src/bayes-watch/chain.js";
import { typeColumns } from "../src/bayes-watch/column-types.js";
import { drawChanges } from "../src/bayes-watch/draw-changes.js";
import { scorerOf, updateLaw } from "../src/bayes-watch/gaussian.js";
import { compareShapes, hellinger } from "../src/bayes-watch/hellinger.js";
import { encodeColumns } from "../src/bayes-watch/latents.js";
import { scoreTable } from "../src/bayes-watch/model.js";
import { WatchSampler } from "../src/bayes-watch/sampler.js";
import { truncatedNormal } from "../src/bayes-watch/truncated-normal.js";
import { decompose } from "../src/shared/decompose.js";
import { allNodes, allPairs, countEdges } from "../src/shared/graph.js";
import { Segmentations } from "../src/shared/segmentations.js";
import { expectation, graphOf, largestError, slot, subsets } from "../test/oracles.js";

const random = createRandom(1);
const DEGREES = 6;

function modelOf(encoding, batches, settings = {}) {
  const table = scoreTable(encoding);
  const width = encoding.latents.length;
  const scale = { ...identity(width), data: identity(width).data.map((entry) => 0.5 + 4 * entry) };
  const prior = { degrees: DEGREES, scale, mean: new Float64Array(width).fill(0.2), meanWeight: 2 };
  const state = {
    table,
    labels: new Uint8Array(table.rows),
    graph: graphOf(width, []),
    changes: [],
    prior,
  };
  const usual = {
    components: 1,
    concentration: 1,
    edgeChance: 0.4,
    isChordal: true,
    learnPrior: false,
  };
  const start = { ...state, lengths: { stay: 3, leave: 1 } };
  return { ...encoding, ...usual, ...settings, batches: evenCells(table.rows, batches), start };
}
const measured = (width, rows) => ({
  latents: allNodes(width).map(() => ({
    scores: random.normals(rows).map((x, row) => x + Number(2 * row >= rows)),
  })),
  sources: [],
});
const lengthPrior = (changes, count) =>
  Math.exp(
    sum(
      segmentBounds(changes, count).map(
        ([start, end]) => logBeta(2 + end - start, end < count ? 2 : 1) - logBeta(3, 1),
      ),
    ),
  );

it("the score is a product of Student predictives", () => {
  const { table, prior } = modelOf(measured(3, 5), 1).start;
  const upTo = (rows) =>
    rows > 0
      ? gram({ ...table, rows, data: table.data.subarray(0, 4 * rows) }).data
      : new Float64Array(16);
  const terms = allNodes(5).map((row) => {
    const { degrees, scale, mean: centre, meanWeight } = updateLaw(prior, upTo(row));
    const factor = cholesky({
      ...scale,
      data: scale.data.map((entry) => entry * (1 + 1 / meanWeight)),
    });
    const gap = solveLower(
      factor,
      centre.map((value, j) => table.data[4 * row + j] - value),
    );
    const front = logGamma((degrees + 3) / 2) - logGamma(degrees / 2) - 1.5 * Math.log(Math.PI);
    return front - logDeterminant(factor) / 2 - ((degrees + 3) / 2) * Math.log1p(dot(gap, gap));
  });
  expect(scorerOf(prior, decompose(graphOf(3, allPairs(3))))(upTo(5))).toBeCloseTo(sum(terms), 9);
});

it.each([
  ["chordal", 3, 6],
  ["unrestricted", 4, 3],
])("changes and %s graphs match an enumeration", (graphs, width, count) => {
  const model = modelOf(measured(width, 3 * count), count, { isChordal: graphs === "chordal" });
  const { table, prior } = model.start;
  const exact = subsets(allPairs(width)).flatMap((edges) => {
    const score = scorerOf(prior, decompose(graphOf(width, edges)));
    const evidence = ([start, end]) =>
      score(
        gram(
          fromRows(
            allNodes(3 * end)
              .slice(3 * start)
              .map((row) => rowOf(table, row)),
          ),
        ).data,
      );
    return subsets(allNodes(count).slice(1)).map((changes) => {
      const likelihood = Math.exp(sum(segmentBounds(changes, count).map(evidence)));
      return {
        edges,
        changes,
        weight: likelihood * lengthPrior(changes, count) * (0.4 / 0.6) ** edges.length,
      };
    });
  });
  const { chances, edgeCounts } = watchChain.run({ model, sweeps: 2500, burnIn: 0 }, slot(1));
  const places = allNodes(count).map((batch) =>
    expectation(exact, ({ changes }) => changes.includes(batch)),
  );
  const sizes = allNodes(7).map((size) => expectation(exact, ({ edges }) => edges.length === size));
  expect(
    largestError(
      chances.map((total) => total / 2500),
      places,
    ),
  ).toBeLessThan(0.01);
  expect(largestError(countPosterior([edgeCounts]), sizes)).toBeLessThan(0.03);
});

it("changes drawn a window at a time have the posterior of all at once", () => {
  const weight = (start, end) => 2 * Math.sin(start * start + 3 * end) - 2;
  const [chances, totals] = [0, 1].map(() => new Float64Array(36));
  for (let sweep = 0, changes = []; sweep < 1500; sweep++) {
    changes = drawChanges(changes, weight, chances, random);
    chances.forEach((chance, batch) => (totals[batch] += chance / 1500));
  }
  expect(
    largestError(
      totals.subarray(1),
      new Segmentations(36, weight).boundaryProbabilities().subarray(1, 36),
    ),
  ).toBeLessThan(0.025);
});

it("a binary column's change probability matches quadrature", () => {
  const values = [0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1, 1];
  const encoding = encodeColumns(typeColumns(toSeries(values), {}), {}, createContext());
  const evidence = ([start, end]) => {
    const ones = sum(values.slice(4 * start, 4 * end));
    const grid = allNodes(80).flatMap((i) =>
      allNodes(41).map((k) => [(i + 0.5) / 10, (k - 20) / 4]),
    );
    const points = grid.map(([precision, z]) => ({
      weight: precision ** (DEGREES / 2 - 1) * Math.exp(-2.25 * precision - (z * z) / 2),
      chance: normalCdf(0.2 * Math.sqrt(precision) + z / Math.SQRT2),
    }));
    return expectation(
      points,
      ({ chance }) => chance ** ones * (1 - chance) ** (4 * (end - start) - ones),
    );
  };
  const exact = subsets([1, 2]).map((changes) => ({
    changes,
    weight: segmentBounds(changes, 3).reduce(
      (all, bounds) => all * evidence(bounds),
      lengthPrior(changes, 3),
    ),
  }));
  const { chances } = watchChain.run(
    { model: modelOf(encoding, 3), sweeps: 4000, burnIn: 0 },
    slot(1),
  );
  const places = [0, 1, 2].map((batch) =>
    expectation(exact, ({ changes }) => changes.includes(batch)),
  );
  expect(
    largestError(
      chances.map((total) => total / 4000),
      places,
    ),
  ).toBeLessThan(0.02);
});

/** How each latent is observed: binary, ordinal, and censored above with every third value missing. */
const OBSERVED = [
  (z) => (z < 0.3 ? [-Infinity, 0.3] : [0.3, Infinity]),
  (z) => (z < -0.5 ? [-Infinity, -0.5] : z < 0.6 ? [-0.5, 0.6] : [0.6, Infinity]),
  (z, row) => (row % 3 === 0 ? [-Infinity, Infinity] : z > 0.5 ? [0.5, Infinity] : [z, z]),
];

it.each([
  ["binary, ordinal, censored and missing values", false, {}],
  ["a nominal column and a mixture", true, { components: 2 }],
])("sweeps that alternate with fresh data keep the prior, with %s", (_, isNominal, settings) => {
  const blank = () => new Float64Array(6);
  const latents = OBSERVED.map((__, j) =>
    isNominal
      ? { scores: blank() }
      : {
          scores: blank(),
          range: { low: blank(), high: blank() },
          cutoff: j === 0 ? 0.3 : undefined,
        },
  );
  const winners = blank();
  const model = modelOf(
    { latents, sources: isNominal ? [{ latents: [0, 1, 2], winners }] : [] },
    3,
    settings,
  );
  const state = model.start;
  const sampler = new WatchSampler(model, state, random);
  const draws = Array.from({ length: 5000 }, () => {
    for (let row = 0; row < 6; row++) {
      const { gaussians, logWeights } =
        sampler.mixtures[state.changes.filter((change) => 2 * change <= row).length];
      const gaussian =
        gaussians[(state.labels[row] = random.categorical(logWeights.map(Math.exp)))];
      const values = solveLowerTransposed(gaussian.factor, random.normals(3)).map(
        (x, j) => x + gaussian.mean[j],
      );
      rowOf(state.table, row).set(values);
      winners[row] = row === 0 ? NaN : values.indexOf(Math.max(...values));
      latents.forEach(
        ({ range }, j) =>
          range && ([range.low[row], range.high[row]] = OBSERVED[j](values[j], row)),
      );
    }
    sampler.sweep();
    const squares = allNodes(3).map((j) =>
      mean(allNodes(6).map((row) => (state.table.data[4 * row + j] - 0.2) ** 2)),
    );
    const apart = Number(state.changes.length === 0 && state.labels[0] !== state.labels[5]);
    return [Number(state.changes.includes(1)), countEdges(state.graph) / 3, apart, ...squares];
  });
  const means = draws[0].map((__, k) => mean(draws.map((draw) => draw[k])));
  // No change has prior 3/5, and two rows then differ with chance 1/3 under a uniform stick.
  expect(largestError(means, [0.25, 0.4, isNominal ? 0.2 : 0])).toBeLessThan(0.025);
  const variance = (4.5 / (DEGREES - 2)) * (1 + 1 / 2);
  for (const square of means.slice(3)) expect(Math.abs(square / variance - 1)).toBeLessThan(0.12);
});

it.each([
  [-0.5, 0.7],
  [-3, 0.1],
  [0.1, Infinity],
  [1, 2.5],
  [-Infinity, -6],
])("normal draws between %d and %d have the right mean", (low, high) => {
  const heights = [low, high].map((x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI));
  const draws = Array.from({ length: 10_000 }, () => truncatedNormal(low, high, random));
  expect(
    Math.abs(mean(draws) - (heights[0] - heights[1]) / (normalCdf(high) - normalCdf(low))),
  ).toBeLessThan(0.02);
});

describe("the distance between two regimes", () => {
  const shapes = [0, 1].map(() => ({
    mean: random.normals(4),
    covariance: gram(fromRows(allNodes(7).map(() => random.normals(4)))),
  }));
  const found = compareShapes(...shapes, [[0], [1, 2], [3]]);

  it("without a group is that of the shapes with it deleted", () => {
    const deleted = shapes.map(({ mean: centre, covariance }) => ({
      mean: centre.filter((_, j) => j % 3 === 0),
      covariance: submatrix(covariance, [0, 3]),
    }));
    expect(found.without[1]).toBeCloseTo(compareShapes(...deleted, [[0, 1]]).whole, 10);
  });

  it("of one column matches quadrature", () => {
    const root = (
      {
        mean: [centre],
        covariance: {
          data: [variance],
        },
      },
      x,
    ) => Math.exp(-((x - centre) ** 2) / (4 * variance)) / (2 * Math.PI * variance) ** 0.25;
    const overlap =
      sum(allNodes(800).map((i) => root(shapes[0], i / 10 - 40) * root(shapes[1], i / 10 - 40))) /
      10;
    expect(hellinger(found.alone[0])).toBeCloseTo(Math.sqrt(1 - overlap), 8);
  });
});
