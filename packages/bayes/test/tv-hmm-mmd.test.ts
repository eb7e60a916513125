import { fromRows } from "@breakline/core-linalg";
import { createRandom, mean } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { DenseChain } from "../src/boundaries/dense-chain.js";
import { tvHmmMmd } from "../src/index.js";
import { ExactSpace } from "../src/tv-hmm-mmd/exact-space.js";
import { FeatureSpace } from "../src/tv-hmm-mmd/feature-space.js";
import { discrepancyOf, pullOf } from "../src/tv-hmm-mmd/inference.js";
import { Mixture } from "../src/tv-hmm-mmd/mixture.js";
import { allBoundaries, expectNear, range, total } from "./oracles.js";

const tick = () => {};
const random = createRandom(1);
const data = fromRows(range(12).map(() => random.normals(2)));
const edges = [0, 2, 3, 7, 9, 12];
const exact = () => new ExactSpace(data, 0.9, tick);
const approximate = (features, seed = 1) =>
  new FeatureSpace(data, 0.9, features, createRandom(seed), tick);

it("the discrepancy equals a double sum, with expectations by quadrature", () => {
  const values = Array.from(random.normals(12));
  const column = fromRows(values.map((y) => [y]));
  const space = new ExactSpace(column, 0.9, tick);
  const mixture = new Mixture(column, 0, 12, 2);
  const grid = range(161).map((i) => -8 + 0.1 * i);
  const density = (z) =>
    total(
      mixture
        .components()
        .map(
          ({ weight, means: [m], variances: [v] }) =>
            (weight * Math.exp(-((z - m) ** 2) / 2 / v)) / Math.sqrt(2 * Math.PI * v),
        ),
    );
  const signed = [
    ...values.slice(2, 9).map((y) => [y, 1]),
    ...grid.map((z) => [z, -0.7 * density(z)]),
  ];
  const squared = total(
    signed.flatMap(([a, p]) => signed.map(([b, q]) => p * q * Math.exp(-((a - b) ** 2) / 1.62))),
  );
  expectNear(discrepancyOf(mixture, space, space.blocks(edges))(1, 4), Math.sqrt(squared), 1e-9);
});

it("the marginals equal enumeration for scores that do not add up over rows", () => {
  const score = (k, i, j) => -Math.sqrt((j - i) * (1 + k) + Math.sin(i * j) ** 2);
  const chain = new DenseChain(8, 2);
  const pairs = allBoundaries(8, 2);
  const weights = pairs.map(
    ([a, b]) => Math.exp(score(0, 0, a) + score(1, a, b) + score(2, b, 8)) / 9 / (9 - a),
  );
  expectNear(chain.infer(score), Math.log(total(weights)), 1e-12);
  for (const k of [0, 1]) {
    const chances = range(9).map(
      (j) => total(weights.filter((_, i) => pairs[i][k] === j)) / total(weights),
    );
    expectNear(chain.marginals[k + 1], chances, 1e-10);
  }
});

describe.each([
  ["exact", exact],
  ["random feature", () => approximate(64)],
])("the %s kernel", (_, createSpace) => {
  it.each([1, 3])("has the gradient of finite differences, with %d components", (components) => {
    const space = createSpace();
    const blocks = space.blocks(edges);
    const mixture = new Mixture(data, 0, 6, components);
    mixture.parameters.forEach((value, i) => (mixture.parameters[i] = value + 0.3 * Math.sin(i)));
    const spans = [
      [0, 3, 0.5],
      [1, 5, 0.3],
      [2, 2, 0.2],
    ];
    function objectiveWith(i, shift) {
      mixture.parameters[i] += shift;
      const measure = discrepancyOf(mixture, space, blocks);
      const value =
        -total(spans.map(([a, b, p]) => (p * measure(a, b)) / 0.2)) - mixture.divergence();
      mixture.parameters[i] -= shift;
      return value;
    }
    const pull = pullOf(blocks, discrepancyOf(mixture, space, blocks), 0.2, (visit) =>
      spans.forEach((span) => visit(...span)),
    );
    const differences = mixture.parameters.map(
      (_, i) => (objectiveWith(i, 1e-5) - objectiveWith(i, -1e-5)) / 2e-5,
    );
    expectNear(mixture.gradient(space, blocks, pull), differences, 1e-6);
  });

  it("gives the same sums row by row as by blocks", () => {
    const space = createSpace();
    const blocks = space.blocks(edges);
    const { before, after } = space.splitSums(2, 12);
    expectNear([before[5], after[5]], [blocks.within(1, 3), blocks.within(3, 5)], 1e-9);
    const [component] = new Mixture(data, 0, 6, 1).components();
    expectNear(total(space.similarities(component, 3, 7)), blocks.similarities(component)[2], 1e-9);
  });
});

it("the error of random features falls with the root of their number", () => {
  const mixture = new Mixture(data, 0, 3, 1);
  const measure = (space) => discrepancyOf(mixture, space, space.blocks(edges))(2, 5);
  const error = (features) =>
    Math.sqrt(
      mean(range(80).map((seed) => (measure(approximate(features, seed)) - measure(exact())) ** 2)),
    );
  expectNear(error(32) / error(512), 4, 1.3);
});

describe("tv-hmm-mmd", () => {
  const draws = createRandom(2);
  const counts = range(240).map((row) => draws.poisson(row >= 83 && row < 161 ? 12 : 1));

  it.each([{}, { components: 3 }, { features: 64 }, { learningRate: 0.5 }])(
    "finds changes in counts with %o",
    (options) => {
      const { changePoints, details } = tvHmmMmd(counts, { maxIterations: 10, ...options });
      expect(changePoints).toEqual([83, 161]);
      expectNear(
        total(details.distributions[1].map(({ weight, mean }) => weight * mean[0])),
        12,
        1.5,
      );
      expectNear(total(details.locations[0].probabilities), 1, 1e-4);
      expect(details.explanation).toMatch(/not calibrated/);
    },
  );

  it.each([1e4, 1e300])("sees those changes past one value of %d", (value) => {
    const rows = counts.with(30, value).map((count, row) => [count, Math.sin(row * row)]);
    expect(tvHmmMmd(rows, { maxIterations: 10 }).changePoints).toEqual([83, 161]);
  });

  it("says when it stops early", () => {
    expect(tvHmmMmd(counts, { maxIterations: 2 }).warnings).toMatchObject([
      { code: "not-converged" },
    ]);
  });
});

it("tempers the location weights apart from the fit", () => {
  const random = createRandom(1);
  const values = Array.from(
    { length: 200 },
    (_, row) => random.exponential() * (row < 120 ? 1 : 4),
  );
  const [usual, sharp] = [undefined, 0.2].map((locationTemperature) =>
    tvHmmMmd(values, { locationTemperature }),
  );
  expect(usual.details.elbo).toEqual(sharp.details.elbo);
  expect(usual.details.locationSets[0].size).toBeGreaterThan(sharp.details.locationSets[0].size);
});
