import { createRandom, mean } from "@breakline/core-stats";
import { evenCells } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { basadChain } from "../src/basad-cp/chain.js";
import { SlabSampler } from "../src/basad-cp/sampler.js";
import { basadCp, soloCp } from "../src/index.js";
import { logLikelihood } from "../src/basad-cp/filter.js";
import { likeliestVariance, scanCells } from "../src/solo-cp/scan.js";
import { allChangeSets, dense, expectNear, range, stepSeries, total } from "./oracles.js";

const prior = { priorProbability: 0.2, spikeVariance: 0.05, slabVariance: 4 };

function someLevels(weights) {
  const random = createRandom(1);
  const means = weights.map((_, i) => random.normal() + (2 * i >= weights.length ? 2 : 0));
  const sums = Float64Array.from(means, (value, i) => value * weights[i]);
  return { means, weights: Float64Array.from(weights), sums };
}

/** The covariance of the cells' means, where increment j has the variance `steps[j]`. */
function covariance({ weights }, steps) {
  const cells = range(steps.length);
  const noise = (s, t) => (s === t ? 1 / weights[s] : 0);
  return cells.map((s) =>
    cells.map((t) => total(steps.slice(0, Math.min(s, t) + 1)) + noise(s, t)),
  );
}

/** The first level has a flat prior, and is integrated out. */
function denseLogLikelihood(levels, changes) {
  const steps = levels.means.map((_, j) =>
    changes.includes(j) ? prior.slabVariance : prior.spikeVariance,
  );
  const { form, logDeterminant } = dense(covariance(levels, steps));
  const ones = steps.map(() => 1);
  const explained = form(ones, levels.means) ** 2 / form(ones, ones);
  return (
    -0.5 *
    (logDeterminant + Math.log(form(ones, ones)) + form(levels.means, levels.means) - explained)
  );
}

describe("the linear-time recursions", () => {
  it.each([
    ["single rows", range(30).map(() => 1)],
    ["bins", [2, 1, 5, 3, 1, 1, 4, 2]],
  ])("equal the paper's dense formula on %s", (_, weights) => {
    const levels = someLevels(weights);
    const { jumps, jumpVariances } = scanCells(levels, prior, 0.3, true);
    for (const j of range(weights.length - 1, 1)) {
      const { form } = dense(
        covariance(
          levels,
          weights.map((_, i) => (i === j ? 0 : 0.3)),
        ),
      );
      const column = weights.map((_, i) => +(i >= j));
      expectNear(1 / jumpVariances[j], form(column, column), 1e-10);
      expectNear(jumps[j] / jumpVariances[j], form(column, levels.means), 1e-10);
    }
  });

  it("give the ratios of dense likelihoods under a flat first level", () => {
    const levels = someLevels([2, 1, 5, 3, 1, 1, 4, 2]);
    const ratio = (changes) => denseLogLikelihood(levels, changes) - denseLogLikelihood(levels, []);
    const expected = range(7, 1).map((j) => Math.log(0.25) + ratio([j]));
    expectNear(scanCells(levels, prior, 0.05).logOdds.slice(1), expected, 1e-10);
    expectNear(
      logLikelihood(levels, 0.05, [2, 5], 4) - logLikelihood(levels, 0.05),
      ratio([2, 5]),
      1e-10,
    );
  });

  it("find in the kernel the variance that a full grid finds in plain code", () => {
    const levels = someLevels(range(61).map((i) => (i % 7 === 3 ? 0 : 1)));
    const grid = range(37).map((i) => Math.exp(-16 + i / 2));
    const fits = grid.map((variance) => logLikelihood(levels, variance));
    expect(likeliestVariance(levels)).toBe(grid[fits.indexOf(Math.max(...fits))]);
  });

  it("treat an empty cell as the limit of a vanishing weight", () => {
    const [empty, faint] = [0, 1e-12].map((weight) =>
      scanCells(someLevels([1, 2, weight, 1, 3]), prior, 0.1),
    );
    expectNear(empty.logOdds.slice(1), faint.logOdds.slice(1), 1e-9);
  });
});

describe("the sampler of basad-cp", () => {
  const levels = someLevels([1, 1, 2, 1, 1, 1, 3, 1, 1, 1]);
  const sets = allChangeSets(10);
  const weights = sets.map((set) => 0.25 ** set.length * Math.exp(denseLogLikelihood(levels, set)));
  const chance = (holds) => total(weights.filter((_, i) => holds(sets[i]))) / total(weights);
  const sweeps = 40_000;

  it.each([false, true])("matches the enumerated posterior (relocation: %s)", (relocates) => {
    const sampler = new SlabSampler(levels, prior, [], createRandom(2));
    const [totals, visits, counts] = range(3).map(() => new Float64Array(10));
    for (let sweep = 0; sweep < sweeps; sweep++) {
      sampler.redrawCells(totals);
      if (relocates) sampler.relocateChanges();
      for (const cell of sampler.changes) visits[cell] += 1 / sweeps;
      counts[sampler.changes.length] += 1 / sweeps;
    }
    const exact = range(10).map((j) => chance((set) => set.includes(j)));
    expectNear(
      totals.map((sum) => sum / sweeps),
      exact,
      0.01,
    );
    expectNear(visits, exact, 0.01);
    expectNear(
      counts,
      range(10).map((k) => chance((set) => set.length === k)),
      0.01,
    );
  });

  it("relocates by the posterior given the count", () => {
    const sampler = new SlabSampler(levels, prior, [1, 2], createRandom(2));
    const visits = new Float64Array(10);
    for (let sweep = 0; sweep < sweeps; sweep++) {
      sampler.relocateChanges();
      for (const cell of sampler.changes) visits[cell] += 1 / sweeps;
    }
    const pair = chance((set) => set.length === 2);
    expectNear(
      visits,
      range(10).map((j) => chance((set) => set.length === 2 && set.includes(j)) / pair),
      0.015,
    );
  });

  it("draws signals with the dense conditional mean and covariance", () => {
    const tie = (j) => (j === 0 || j === 10 ? 0 : 1 / (j === 5 ? 4 : 0.05));
    const entry = (s, t) =>
      s === t ? levels.weights[s] + tie(s) + tie(s + 1) : -tie(Math.max(s, t));
    const { solve } = dense(
      range(10).map((s) => range(10).map((t) => (Math.abs(s - t) > 1 ? 0 : entry(s, t)))),
    );
    const sampler = new SlabSampler(levels, prior, [5], createRandom(3));
    const draws = range(20_000).map(() => new Float64Array(10));
    for (const draw of draws) sampler.drawSignal(draw);
    const centre = solve(levels.sums);
    expectNear(
      range(10).map((t) => mean(draws.map((draw) => draw[t]))),
      centre,
      0.015,
    );
    const withFourth = range(10).map((t) =>
      mean(draws.map((d) => (d[t] - centre[t]) * (d[4] - centre[4]))),
    );
    expectNear(withFourth, solve(range(10).map((t) => +(t === 4))), 0.01);
  });

  it("matches quadrature under Student's t noise", () => {
    const values = Float64Array.of(0.3, -0.5, 4, 2, 2.6, 3.1);
    const grid = range(300).map((i) => -6 + 0.05 * i);
    const fit = (rows) => grid.map((f) => rows.reduce((p, y) => p * (4 + (y - f) ** 2) ** -2.5, 1));
    const [left, right] = [fit(values.slice(0, 3)), fit(values.slice(3))];
    const evidence = (v) =>
      total(
        grid.map((a, i) =>
          total(grid.map((b, j) => left[i] * right[j] * Math.exp(-((a - b) ** 2) / 2 / v))),
        ),
      ) / Math.sqrt(v);
    const odds = (0.25 * evidence(4)) / evidence(0.05);
    const start = { weights: Float64Array.of(3, 3), sums: new Float64Array(2) };
    const model = { levels: start, prior, guess: [], student: { values, cells: evenCells(6, 2) } };
    const run = basadChain.run(
      { model, sweeps, burnIn: 100 },
      { index: 0, seed: 1, progress() {} },
    );
    expectNear(run.probabilityTotals[1] / (sweeps - 100), odds / (1 + odds), 0.01);
  });
});

const teeth = stepSeries(createRandom(4), [0, 5, 0, 5], 30);

describe("solo-cp", () => {
  it("mirrors its answer when the series is reversed", () => {
    const [forward, backward] = [teeth, teeth.toReversed()].map((data) => soloCp(data));
    expect(forward.changePoints).toEqual([30, 60, 90]);
    expectNear(forward.details.logOdds.slice(1), backward.details.logOdds.slice(1).reverse(), 1e-8);
  });

  it("gives the jump in the user's units, and a range that is no interval", () => {
    const { details, changes } = soloCp(teeth.map((x) => 1000 * x));
    expect(Math.abs(details.jumpMeans[60] + 5000)).toBeLessThan(3 * details.jumpSds[60]);
    expect(details.jumpSds[60]).toBeLessThan(1000);
    expect(changes[1].interval).toBeUndefined();
    expect(details.plausibleRanges[1][0]).toBeLessThanOrEqual(60);
  });

  it("finds a faint step beside a huge one", () => {
    const { changePoints } = soloCp(stepSeries(createRandom(5), [0, 1.5, 31.5], 300));
    expectNear(changePoints, [300, 600], 8);
  });

  it("locates a single change", () => {
    expect(soloCp(teeth.slice(10, 60), { single: true }).changePoints).toEqual([20]);
  });

  it("reports rows, bins and bin edges for uneven times with empty bins", () => {
    const time = teeth.map((_, row) => (row < 60 ? row : row + 40)).with(-1, 160);
    const { changePoints, details } = soloCp({ time, y: teeth }, { time: "time", bins: 80 });
    expect(changePoints).toEqual([30, 60, 90]);
    expect(details.bins[0]).toEqual({ bin: 15, start: 30 });
  });

  it("changes only between batches", () => {
    const day = teeth.map((_, row) => Math.floor(row / 3));
    const { changePoints, details } = soloCp({ day, y: teeth }, { batch: "day" });
    expect(changePoints).toEqual([30, 60, 90]);
    expect(details.changeProbabilities[31]).toBe(0);
  });

  it("estimates the noise by the fused lasso in the paper's preset", () => {
    expectNear(soloCp(teeth, { preset: "paper" }).options.noise, 1, 0.2);
  });
});

describe("basad-cp", () => {
  it("returns the prior where spike and slab are alike", () => {
    const options = { spikeVariance: 1, slabVariance: 1, priorProbability: 0.3, sweeps: 20 };
    expectNear(
      basadCp(teeth, options).details.changeProbabilities.slice(1),
      Array(119).fill(0.3),
      1e-12,
    );
  });

  it.each([{}, { selection: "threshold" }, { selection: "map" }, { blocks: 12 }])(
    "finds the teeth, within their sets and band, with %o",
    (options) => {
      const { changePoints, changes, details } = basadCp(teeth, {
        sweeps: 300,
        noise: 1,
        ...options,
      });
      expect(changePoints).toEqual([30, 60, 90]);
      for (const { interval } of changes) expect(interval[1] - interval[0]).toBeLessThan(22);
      expect(details.signal.low[45]).toBeLessThan(5);
      expect(details.signal.high[45]).toBeGreaterThan(5);
    },
  );

  it("places changes that fall within blocks at their rows", () => {
    expect(basadCp(teeth, { sweeps: 300, blocks: 17 }).changePoints).toEqual([30, 60, 90]);
  });

  it.each(["gaussian", "student"])("does not report a spike as a change (%s)", (family) => {
    const spiked = teeth.with(15, 14);
    expect(basadCp(spiked, { family, sweeps: 300 }).changePoints).toEqual([30, 60, 90]);
  });

  it("keeps its lists in the user's rows", () => {
    const { details } = basadCp([NaN, NaN, ...teeth], { sweeps: 100 });
    expect(details.changeProbabilities[32]).toBeGreaterThan(0.8);
    expect(details.signal.centre.slice(0, 2)).toEqual([null, null]);
  });
});
