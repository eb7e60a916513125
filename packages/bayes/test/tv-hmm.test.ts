import { fromRows } from "@breakline/core-linalg";
import { identity } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { logGamma, prefixSums } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { bestSubset } from "../src/boundaries/prune.js";
import { tvHmm } from "../src/index.js";
import { additiveChain, membership, rangesAround, ScanChain } from "../src/tv-hmm/chain.js";
import { evidenceScores } from "../src/tv-hmm/evidence.js";
import { fitFrom } from "../src/tv-hmm/inference.js";
import { momentsOf } from "../src/tv-hmm/moments.js";
import { fitRegime, scoreTotals } from "../src/tv-hmm/regime.js";
import { allBoundaries, allChangeSets, dense, expectNear, expectRising } from "./oracles.js";
import { range, stepSeries, total } from "./oracles.js";

const prior = { meanPrecision: 0.01, degrees: 4, scatter: 4 };

function twoColumns(rows) {
  const random = createRandom(1);
  return range(rows).map((row) => {
    const [a, b] = random.normals(2);
    return [a + (row >= rows / 3 ? 5 : 0), row >= (2 * rows) / 3 ? 3 * a + 0.3 * b : b];
  });
}

describe("the messages", () => {
  const random = createRandom(2);
  const totals = range(3).map(() => prefixSums(random.normals(8)));
  const omega = [undefined, random.normals(9), random.normals(9)];

  function expectEnumerated(chain, logPriors) {
    const logEvidence = chain.infer(totals);
    const move = (k, i, j) =>
      Math.exp(logPriors[k][j]) / total(logPriors[k].slice(i).map(Math.exp));
    const placements = allBoundaries(8, 2).map(([a, b]) => {
      const score = totals[0][a] + totals[1][b] - totals[1][a] + totals[2][8] - totals[2][b];
      return { edges: [0, a, b, 8], weight: move(1, 0, a) * move(2, a, b) * Math.exp(score) };
    });
    const mass = (holds) =>
      total(placements.map(({ edges, weight }) => (holds(edges) ? weight : 0)));
    const chance = (holds) => mass(holds) / mass(() => true);
    expectNear(logEvidence, Math.log(mass(() => true)), 1e-10);
    for (const k of [1, 2])
      expectNear(
        chain.marginals[k],
        range(9).map((j) => chance((e) => e[k] === j)),
        1e-10,
      );
    for (const k of [0, 1, 2]) {
      expectNear(
        membership(chain, k),
        range(8).map((t) => chance((e) => e[k] <= t && t < e[k + 1])),
        1e-10,
      );
    }
  }

  it("equal enumeration, by scans and by dense matrices", () => {
    const uniform = range(3).map(() => new Float64Array(9));
    expectEnumerated(new ScanChain(rangesAround([0, 3, 5, 8])), uniform);
    expectEnumerated(additiveChain([0, 3, 5, 8]), uniform);
  });

  it("equal enumeration under a learned prior", () => {
    expectEnumerated(
      Object.assign(new ScanChain(rangesAround([0, 3, 5, 8])), { logPriors: omega }),
      omega,
    );
  });

  it("make the posterior the prior, after a full step", () => {
    const chain = new ScanChain(rangesAround([0, 3, 5, 8]));
    chain.infer(totals);
    const posterior = chain.marginals.flatMap((marginal) => [...marginal]);
    chain.learn(1);
    chain.infer(totals.map((sums) => sums.map(() => 0)));
    expectNear(
      chain.marginals.flatMap((marginal) => [...marginal]),
      posterior,
      1e-10,
    );
  });

  it("lose nothing by confining boundaries to bands", () => {
    const data = fromRows(stepSeries(createRandom(3), [0, 4, 0, 4, 0, 4, 0], 60).map((y) => [y]));
    const edges = range(8).map((k) => 60 * k);
    const [banded, full] = [new ScanChain(rangesAround(edges, false)), additiveChain(edges)].map(
      (chain) => fitFrom({ data, prior, tick() {} }, edges, chain, 0, 5),
    );
    expectNear(banded.trace, full.trace, 1e-8);
  });
});

describe("the bound", () => {
  const edges = range(7).map((k) => 15 * k);
  const problem = { data: fromRows(twoColumns(90)), prior, tick() {} };

  it.each([0, 0.1, 1])("never falls at a learning rate of %d", (rate) => {
    for (const chain of [new ScanChain(rangesAround(edges)), additiveChain(edges)]) {
      expectRising(fitFrom(problem, edges, chain, rate, 25).trace);
    }
  });

  it("lies just below the evidence of one regime, by quadrature", () => {
    const values = stepSeries(createRandom(4), [1], 30);
    const data = fromRows(values.map((y) => [y]));
    const regime = fitRegime(momentsOf(data, 0, 30), identity(1), prior);
    const bound = scoreTotals(data, regime, 0, 30)[30] - regime.divergence;
    const masses = range(200).flatMap((i) =>
      range(200, 1).map((j) => {
        const [mean, precision] = [-1 + 0.02 * i, 0.02 * j];
        const misfit = precision * total(values.map((y) => (y - mean) ** 2));
        const meanPrior = Math.exp(-0.005 * mean ** 2) * Math.sqrt(0.005 / Math.PI);
        const precisionPrior = 4 * precision * Math.exp(-2 * precision);
        return (
          4e-4 *
          meanPrior *
          precisionPrior *
          (precision / 2 / Math.PI) ** 15 *
          Math.exp(-misfit / 2)
        );
      }),
    );
    expectNear(Math.log(total(masses)) - bound, 0.015, 0.015);
  });
});

describe("pruning", () => {
  const rows = twoColumns(9);
  const scores = evidenceScores(fromRows(rows), prior, () => {});
  const score = scores.among(range(10));

  it("scores a segment by the product of its Student-t predictives", () => {
    let [mean, scatter, logDensity] = [
      [0, 0],
      [
        [4, 0],
        [0, 4],
      ],
      0,
    ];
    rows.slice(2, 8).forEach((y, seen) => {
      const [weight, degrees] = [0.01 + seen, 3 + seen];
      const miss = y.map((value, d) => value - mean[d]);
      const spread = dense(
        scatter.map((row) => row.map((x) => (x * (weight + 1)) / (weight * degrees))),
      );
      logDensity += logGamma(degrees / 2 + 1) - logGamma(degrees / 2) - Math.log(degrees * Math.PI);
      logDensity -=
        spread.logDeterminant / 2 +
        (degrees / 2 + 1) * Math.log1p(spread.form(miss, miss) / degrees);
      scatter = scatter.map((row, i) =>
        row.map((x, j) => x + (weight / (weight + 1)) * miss[i] * miss[j]),
      );
      mean = mean.map((value, d) => value + miss[d] / (weight + 1));
    });
    expectNear(score(2, 8) - 6 * Math.log(Math.PI), logDensity, 1e-10);
  });

  it.each([-6, -3, 1])("picks the best of all subsets at a penalty of %d", (penalty) => {
    const value = (set) =>
      total([...set, 9].map((end, i) => score(set[i - 1] ?? 0, end) - penalty));
    const best = Math.max(...allChangeSets(9).map(value));
    expectNear(value(bestSubset(scores, range(8, 1), penalty)), best, 1e-10);
  });
});

describe("tv-hmm", () => {
  const rows = twoColumns(240);

  it.each([{}, { update: "additive", maxIterations: 5 }, { batchSize: 80 }])(
    "finds a change in mean and one in covariance with %o",
    (options) => {
      const { changePoints, details, segments } = tvHmm(rows, options);
      expectNear(changePoints, [80, 160], 2);
      expectNear(segments[2].parameters.sd, [1, 3], 0.5);
      const shares = Array(240).fill(0);
      for (const regime of details.memberships)
        regime.rows.forEach((t, i) => (shares[t] += regime.probabilities[i]));
      expectNear(shares, Array(240).fill(1), 1e-5);
    },
  );

  it("finds many more changes than it starts with boundaries", () => {
    const levels = range(40).map((i) => 8 * (i % 2));
    expect(tvHmm(stepSeries(createRandom(5), levels, 20)).changePoints).toEqual(
      range(39, 1).map((i) => 20 * i),
    );
  });

  it("ignores a column that the others determine", () => {
    const result = tvHmm(rows.map(([a, b]) => [a, b, 1 + a - 2 * b]));
    expect(result.changePoints).toEqual(tvHmm(rows).changePoints);
    expect(result.warnings).toMatchObject([{ code: "collinear-columns" }]);
  });

  it("says when it stops early, or is held to too few changes", () => {
    expect(tvHmm(rows, { prune: false, maxIterations: 2 }).warnings).toMatchObject([
      { code: "not-converged" },
    ]);
    expect(tvHmm(rows, { maxChanges: 1 }).warnings).toMatchObject([{ code: "max-changes" }]);
  });
});
