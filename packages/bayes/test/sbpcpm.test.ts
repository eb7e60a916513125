import { createRandom, mean } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { sbpcpm } from "../src/index.js";
import { columnProduct, project } from "../src/sbpcpm/projections.js";
import { AtomSampler } from "../src/sbpcpm/sampler.js";
import { dense, expectNear, range, stepSeries, total } from "./oracles.js";

const product = (a, b) => total(a.map((value, i) => value * b[i]));
const ones = Array(6).fill(1);
const y = [0.1, -0.2, 0.7, 0.5, 0.9, 0.2];

function design(x, values = y) {
  const [xs, ys, present] = [x, values, ones].map((list) => Float64Array.from(list));
  return { x: xs, y: ys, present, hasIntercept: x !== ones };
}

/** What least squares on the constant, and on x, leaves of a vector. */
function residual(x, vector) {
  const basis = x === ones ? [ones] : [ones, x];
  const fit = dense(basis.map((a) => basis.map((b) => product(a, b)))).solve(
    basis.map((a) => product(a, vector)),
  );
  return vector.map((value, t) => value - total(basis.map((a, j) => fit[j] * a[t])));
}

const columnAt = (x, place) =>
  residual(
    x,
    x.map((value, t) => (t >= place ? value : 0)),
  );
const stateOf = (perSign, precision, concentration) => ({
  places: new Int32Array(2 * perSign).fill(1),
  depths: new Float64Array(2 * perSign).fill(1),
  concentration,
  precision,
});

describe.each([
  ["a mean", ones],
  ["an autoregression", [1.2, -0.7, 0.4, 2, -1, 0.8]],
])("for %s", (_, x) => {
  it("the running sums equal dense projections", () => {
    const data = project(design(x));
    for (const a of range(5, 1)) {
      expectNear(data.withData[a], product(columnAt(x, a), y), 1e-12);
      for (const b of range(5, 1)) {
        expectNear(columnProduct(data, a, b), product(columnAt(x, a), columnAt(x, b)), 1e-12);
      }
    }
  });

  it.each([true, false])("the atoms match enumeration (full scans: %s)", (scans) => {
    // At a concentration of 1, a single weight is uniform on (0, 1).
    const weights = range(30).map((i) => (i + 0.5) / 30);
    const exact = Array(7).fill(0);
    const target = residual(x, y);
    for (const [up, down] of range(25).map((i) => [1 + (i % 5), 1 + Math.floor(i / 5)])) {
      const [rise, fall] = [columnAt(x, up), columnAt(x, down)];
      for (const u of weights) {
        for (const v of weights) {
          const mass = Math.exp(
            -4 * total(target.map((r, t) => (r - u * rise[t] + v * fall[t]) ** 2)),
          );
          exact[up - 1] += mass;
          exact[5] += mass * u;
          exact[6] += mass * v;
        }
      }
    }
    const sampler = new AtomSampler(project(design(x)), stateOf(1, 8, 1), createRandom(1));
    const found = Array(7).fill(0);
    const sweeps = scans ? 40_000 : 200_000;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      sampler.redrawAtoms(scans);
      found[sampler.state.places[0] - 1] += 1 / sweeps;
      found[5] += Math.exp(-sampler.state.depths[0]) / sweeps;
      found[6] += Math.exp(-sampler.state.depths[1]) / sweeps;
    }
    expectNear(
      found,
      exact.map((mass) => mass / total(exact.slice(0, 5))),
      0.015,
    );
  });
});

it("with no data, the ordered weights have the means of stick breaking", () => {
  const sampler = new AtomSampler(project(design(ones)), stateOf(4, 0, 2), createRandom(2));
  const draws = range(15_000).map(() => {
    sampler.redrawAtoms(false);
    return sampler.state.depths.slice(0, 4).sort();
  });
  const means = range(4).map((h) => mean(draws.map((depths) => Math.exp(-depths[h]))));
  expectNear(
    means,
    range(4, 1).map((h) => (2 / 3) ** h),
    0.015,
  );
});

it("a whole sweep keeps the joint distribution of parameters and data (Geweke)", () => {
  const random = createRandom(3);
  function sweepOnFreshData(state, scans) {
    const step = (t, atom) =>
      (t >= state.places[atom]) * (atom < 2 ? 1 : -1) * Math.exp(-state.depths[atom]);
    const values = range(6).map(
      (t) =>
        total(range(4).map((atom) => step(t, atom))) + random.normal() / Math.sqrt(state.precision),
    );
    const sampler = new AtomSampler(project(design(ones, values)), state, random);
    sampler.redrawAtoms(scans);
    sampler.redrawConcentration();
    sampler.redrawPrecision(0.2);
  }
  // Many short chains from exact draws of the prior end independently, so the error is known.
  const draws = range(3000).map(() => {
    const state = stateOf(2, 5 * random.exponential(), random.exponential());
    state.places = state.places.map(() => 1 + random.integer(5));
    for (const first of [0, 2]) {
      const gaps = range(2).map(() => random.exponential() / state.concentration);
      state.depths.set(random.shuffle([gaps[0], gaps[0] + gaps[1]]), first);
    }
    for (let sweep = 0; sweep < 6; sweep++) sweepOnFreshData(state, sweep % 2 === 0);
    const largest = Math.exp(-Math.min(state.depths[0], state.depths[1]));
    return [state.precision < 5, state.concentration < 1, largest, state.places[0] === 1].map(
      Number,
    );
  });
  // The third is the mean of γ / (1 + γ) for exponential γ: 1 less Gompertz's constant.
  const prior = [1 - Math.exp(-1), 1 - Math.exp(-1), 1 - 0.596347, 0.2];
  expectNear(
    range(4).map((i) => mean(draws.map((draw) => draw[i]))),
    prior,
    0.027,
  );
});

describe("sbpcpm", () => {
  const values = stepSeries(createRandom(4), [10, 15, 20], 50);

  it.each([1, -1])("finds steps of sign %d, and their levels", (sign) => {
    const { changePoints, segments, changes } = sbpcpm(
      values.map((value) => sign * value),
      { sweeps: 400 },
    );
    expect(changePoints).toEqual([50, 100]);
    expectNear(
      segments.map(({ parameters }) => sign * parameters.mean[0]),
      [10, 15, 20],
      0.5,
    );
    // A step of 5 between two means of 50 rows is 25 standard errors.
    expectNear(
      changes.map(({ score }) => score),
      [25, 25],
      4,
    );
  });

  it("builds a jump above 1 in an autoregressive coefficient from several atoms", () => {
    const random = createRandom(5);
    let last = 0;
    const lagged = range(400).map(
      (row) => (last = 3 + (row < 200 ? 0.7 : -0.7) * last + random.normal()),
    );
    const { segments } = sbpcpm(lagged, { family: "ar", sweeps: 600 });
    expectNear(
      segments.map(({ parameters }) => parameters.coefficients[0]),
      [0.7, -0.7],
      0.1,
    );
  });

  it("warns when it has too few atoms", () => {
    const teeth = stepSeries(createRandom(6), [0, 9, 0, 9, 0], 30);
    expect(sbpcpm(teeth, { atoms: 1, sweeps: 100 }).warnings.map(({ code }) => code)).toContain(
      "too-few-atoms",
    );
  });
});
