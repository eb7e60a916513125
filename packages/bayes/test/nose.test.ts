import { createRandom } from "@breakline/core-stats";
import { prefixSums } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { nose } from "../src/index.js";
import { countsGiven, logCountPrior } from "../src/nose/count-prior.js";
import { createLikelihood } from "../src/nose/likelihoods.js";
import { StepSampler } from "../src/nose/sampler.js";
import { modalCurve } from "../src/steps/modal-curve.js";
import { allChangeSets, expectNear, range, stepSeries, total } from "./oracles.js";

describe("the prior of the count", () => {
  it("has the mean and the distribution of stick breaking", () => {
    expectNear(total(countsGiven(25, 4).map((p, k) => p * k)), 4 * (1 - 0.8 ** 25), 1e-10);
    const random = createRandom(1);
    const shares = Array(7).fill(0);
    for (let draw = 0; draw < 30_000; draw++) {
      let stick = 1;
      shares[
        total(range(6).map(() => +(random.uniform() < (stick *= random.uniform() ** (1 / 3)))))
      ] += 1 / 30_000;
    }
    expectNear(countsGiven(6, 3), shares, 0.01);
  });

  it("has known values, and nears its limit for many atoms", () => {
    const at = (atoms, counts) => counts.map((k) => 1e4 * Math.exp(logCountPrior(atoms, 999)[k]));
    expectNear(at(25, [1, 2, 10, 25]), [0.999, 0.501, 0.136, 0.712], 0.001);
    expectNear(at(25, [1, 2]), at(500, [1, 2]), 0.003);
  });
});

const ROWS = 5;
const COUNT_PRIOR = [0.5, 0.3, 0.2];
const cauchy = (x, scale = 1) => scale / Math.PI / (scale ** 2 + x * x);

/** The chances of a change at rows 1 to 4, then of 0 to 2 changes. */
function summarise(weighted) {
  const chance = (holds) =>
    total(weighted.map(([set, w]) => (holds(set) ? w : 0))) / total(weighted.map(([, w]) => w));
  return [
    ...range(ROWS - 1, 1).map((row) => chance((set) => set.includes(row))),
    ...range(3).map((count) => chance((set) => set.length === count)),
  ];
}

function sampled(sums, slab) {
  const prior = {
    logCounts: Float64Array.from(COUNT_PRIOR, Math.log),
    slab,
    slabScale: 1,
    firstCentre: 0,
  };
  const steps = { edges: [0, ROWS], levels: [0] };
  const likelihood = createLikelihood(sums, { precision: 1, intercept: 0 });
  const sampler = new StepSampler(likelihood, prior, steps, createRandom(2));
  const visits = new Map();
  for (let sweep = 0; sweep < 40_000; sweep++) {
    sampler.sweep(3);
    const key = steps.edges.join();
    visits.set(key, (visits.get(key) ?? 0) + 1);
  }
  return summarise(
    [...visits].map(([key, times]) => [key.split(",").slice(1, -1).map(Number), times]),
  );
}

/** Sums over a grid of levels along the rows, for each [mass, density(row, level)] of the nuisance. */
function enumerated(nuisances, slab, step) {
  const grid = range(Math.round(14 / step)).map((i) => -7 + step * i);
  const density = slab === "cauchy" ? cauchy : (x) => Math.exp(-Math.abs(x)) / 2;
  const jumps = Float64Array.from(grid, (_, i) => step * density(step * i));
  function jump(masses) {
    const next = new Float64Array(masses.length);
    for (let i = 0; i < next.length; i++) {
      for (let j = 0; j < next.length; j++) next[i] += masses[j] * jumps[Math.abs(i - j)];
    }
    return next;
  }
  const sets = allChangeSets(ROWS).filter(({ length }) => length <= 2);
  const weighted = sets.map((set) => [set, 0]);
  for (const [mass, likelihood] of nuisances) {
    const fits = range(ROWS).map((row) => grid.map((level) => likelihood(row, level)));
    sets.forEach((set, i) => {
      let masses = Float64Array.from(grid, (level) => step * cauchy(level, 10));
      for (const row of range(ROWS)) {
        if (set.includes(row)) masses = jump(masses);
        for (let j = 0; j < masses.length; j++) masses[j] *= fits[row][j];
      }
      weighted[i][1] += (mass * total(masses) * COUNT_PRIOR[set.length]) / [1, 4, 6][set.length];
    });
  }
  return summarise(weighted);
}

describe("the sampler matches enumeration, with the nuisance integrated out", () => {
  const y = [0.2, -0.6, 1.9, 1.1, 2.4];
  const count = prefixSums(y.map(() => 1));
  const normal = (miss, precision) =>
    Math.sqrt(precision) * Math.exp((-precision * miss * miss) / 2);
  const precisions = range(14).map((i) => Math.exp(-4 + 0.5 * i));
  const linear = (x, covariate) => ({
    kind: "linear",
    x: prefixSums(x),
    xx: prefixSums(x.map((value) => value * value)),
    xy: prefixSums(x.map((value, row) => value * y[row])),
    count: ROWS,
    y: total(y),
    yy: total(y.map((value) => value * value)),
    noiseRate: 1,
    covariate,
  });

  it.each(["cauchy", "laplace"])("for a mean, with a %s slab", (slab) => {
    const nuisances = precisions.map((p) => [
      p * Math.exp(-p),
      (row, level) => normal(y[row] - level, p),
    ]);
    expectNear(sampled(linear(y.map(() => 1)), slab), enumerated(nuisances, slab, 0.1), 0.012);
  });

  it.each([
    ["slope", [1.5, -1, 2, -1.5, 1]],
    ["lag", [-1.5, ...y.slice(0, -1)]],
  ])("for a %s, with an intercept", (_, x) => {
    const mean = total(x) / ROWS;
    const covariate = { mean, scatter: total(x.map((value) => (value - mean) ** 2)) };
    const nuisances = precisions.flatMap((p) =>
      range(25).map((i) => [
        p * Math.exp(-p),
        (row, level) => normal(y[row] - (0.4 * i - 4) - level * x[row], p),
      ]),
    );
    expectNear(
      sampled(linear(x, covariate), "cauchy"),
      enumerated(nuisances, "cauchy", 0.25),
      0.015,
    );
  });

  it("for counts", () => {
    const counts = [1, 0, 4, 6, 2];
    const fit = (row, level) => Math.exp(level * counts[row] - Math.exp(level));
    const sums = { kind: "poisson", count, y: prefixSums(counts) };
    expectNear(sampled(sums, "cauchy"), enumerated([[1, fit]], "cauchy", 0.1), 0.012);
  });

  it("for a scale", () => {
    const values = [0.3, -0.4, 2.5, -3, 0.8];
    const squares = prefixSums(values.map((value) => value * value));
    const sums = { kind: "scale", count, y: prefixSums(values), yy: squares, leastVariance: 0.04 };
    const nuisances = range(121).map((i) => [
      1,
      (row, level) => normal(Math.hypot(values[row] - (0.1 * i - 6), 0.2), Math.exp(-2 * level)),
    ]);
    expectNear(sampled(sums, "cauchy"), enumerated(nuisances, "cauchy", 0.2), 0.015);
  });
});

it("the modal curve jumps where a mean would ramp", () => {
  // Five draws step from 0 to 1, at the cells 1 to 5.
  const draws = {
    offsets: Int32Array.from(range(6), (i) => 2 * i),
    cells: Int32Array.from(range(5).flatMap((i) => [0, i + 1])),
    values: Float64Array.from(range(10), (i) => i % 2),
  };
  const { centre, low, high } = modalCurve([draws], 7, 1, 0.9);
  expect([...centre]).toEqual([0, 0, 0, 1, 1, 1, 1]);
  expect([...low]).toEqual([0, 0, 0, 0, 0, 1, 1]);
  expect([...high]).toEqual([0, 1, 1, 1, 1, 1, 1]);
});

describe("nose", () => {
  const normal = (random) => random.normal();
  it.each([
    ["mean", "mean", [100, 140], (level, random) => level + 10 * normal(random)],
    ["poisson", "rate", [2, 9], (level, random) => random.poisson(level)],
    ["scale", "sd", [30, 150], (level, random) => 7 + level * normal(random)],
    [
      "ar",
      "coefficients",
      [0.8, -0.7],
      (level, random, last) => level * last + 50 * normal(random),
    ],
  ])("gives the %s family's parameters in the user's units", (family, key, levels, draw) => {
    const random = createRandom(3);
    let last = 0;
    const values = range(400).map((row) => (last = draw(levels[+(row >= 200)], random, last)));
    const { changePoints, segments } = nose(values, { family, sweeps: 600 });
    expectNear(changePoints, [200], 8);
    expectNear(
      segments.map(({ parameters }, i) => parameters[key][0] / levels[i]),
      [1, 1],
      0.2,
    );
  });

  it("finds a change of slope between batches, with x far from zero", () => {
    const random = createRandom(4);
    const x = range(200).map(() => 20 + 3 * random.normal());
    const y = x.map((value, row) => 7 + (row >= 120 ? 2.3 : 2) * value + random.normal());
    const result = nose(
      { x, y, day: range(200).map((row) => row >> 1) },
      { response: "y", batch: "day", sweeps: 600 },
    );
    expect(result.changePoints).toEqual([120]);
    expectNear(
      result.segments.map(({ parameters }) => parameters.coefficients[0]),
      [2, 2.3],
      0.08,
    );
  });

  it("makes room for more than 25 changes", () => {
    const values = stepSeries(
      createRandom(5),
      range(31).map((i) => 8 * (i % 2)),
      20,
    );
    expect(nose(values, { sweeps: 300 }).changePoints).toEqual(range(30, 1).map((i) => 20 * i));
  });

  it("warns of changes that larger ones hide", () => {
    const values = stepSeries(createRandom(6), [0, 60, 0, 60, 0, 3], 30);
    expect(nose(values, { sweeps: 600 }).warnings.map(({ code }) => code)).toContain(
      "hidden-changes",
    );
    expectNear(
      nose(values, { sweeps: 600, selection: "mass" }).changePoints,
      [30, 60, 90, 120, 150],
      3,
    );
  });

  it("names the row that is no count", () => {
    expect(() => nose([1, 2, NaN, 3.5, 4, 1], { family: "poisson" })).toThrow(/Row 3 .* counts/);
  });
});
