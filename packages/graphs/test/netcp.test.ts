import { segmentBounds } from "@breakline/core";
import { createContext } from "@breakline/core/internal";
import { createRandom, mean } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { netcp } from "../src/index.js";
import { alignChanges } from "../src/netcp/align.js";
import { bayesFactorChain, netcpChain } from "../src/netcp/chain.js";
import { evidenceOf, sumRegression } from "../src/netcp/evidence.js";
import { ExactFilter } from "../src/netcp/exact-filter.js";
import { drawByParticles } from "../src/netcp/particle-path.js";
import { pathPrior, priorBuffers } from "../src/netcp/path-prior.js";
import { hasCycle } from "../src/netcp/read-out.js";
import { buildTables } from "../src/netcp/segment-table.js";
import { changeShares } from "../src/shared/draws.js";
import { allNodes } from "../src/shared/graph.js";
import { expectation, largestError, slot, subsets } from "./oracles.js";

const ROWS = 6;
const random = createRandom(1);
const regressions = [
  [0, 0.3, 3, 2.5, -1, -1],
  [0, 0, 0.5, 3.5, 3, -1],
  [1, -1, 0, 0, 2.5, 2],
].map((values) =>
  sumRegression(ROWS, (row) => [1, values[row]], { priorVariances: [4], isNoiseKnown: true }),
);
const tables = buildTables(regressions, createContext());
const evidences = regressions.map(evidenceOf);
const likelihood = (path, j) =>
  Math.exp(sum(segmentBounds(path, ROWS).map(([start, end]) => evidences[j](start, end))));

/** The paper's formula, with `own` holding W₀ and q₀. */
function hazardAt(row, own, leads, paths) {
  let [top, bottom] = [own.weight * own.decay, own.weight];
  leads.forEach((lead, i) => {
    const last = paths[i].findLast((change) => change < row);
    if (lead) bottom += lead.weight;
    if (lead && last) top += lead.weight * lead.decay * (1 - lead.decay) ** (row - last - 1);
  });
  return top / bottom;
}

it.each([true, false])(
  "a segment's evidence matches quadrature, where known noise is %s",
  (isNoiseKnown) => {
    const values = [0.4, 1.5, NaN, -0.3, 0.8, 2];
    const row = (t) => [values[t - 1] ?? 0, 1, values[t]];
    const found = evidenceOf(sumRegression(ROWS, row, { priorVariances: [1, 2], isNoiseKnown }))(
      1,
      6,
    );
    const density = (x, variance) =>
      Math.exp(-(x * x) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
    const grid = allNodes(61).map((i) => (i - 30) / 5);
    const given = (variance) => {
      const sd = Math.sqrt(variance);
      const fit = (a, b) =>
        [1, 4, 5].reduce(
          (all, t) => all * density(values[t] - sd * (a * values[t - 1] + b), variance),
          1,
        );
      return (
        sum(grid.flatMap((a) => grid.map((b) => density(a, 1) * density(b, 2) * fit(a, b)))) / 25
      );
    };
    const overNoise = () =>
      sum(
        allNodes(24)
          .map((i) => Math.exp(i / 2 - 4))
          .map((v) => (given(v) * Math.exp(-1 / v)) / v / 2),
      );
    expect(found).toBeCloseTo(Math.log(isNoiseKnown ? given(1) : overNoise()), 3);
  },
);

describe("the middle series of a chain of three, given the rest", () => {
  const own = { weight: 1, decay: 0.3 };
  const lead = { weight: 3, decay: 0.7 };
  const leads = [[], [lead], [undefined, lead]];
  const hazards = leads.map((each) => ({
    ownWeight: 1,
    baseRate: each.length > 0 ? 0.3 / 4 : 0.3,
    leads: each,
  }));
  const state = { paths: [[2, 4], [], [3, 4]], hazards, density: 0.1 };
  const exact = subsets([1, 2, 3, 4, 5]).map((path) => {
    const paths = state.paths.with(1, path);
    const chances = [1, 2].flatMap((j) =>
      [1, 2, 3, 4, 5].map((row) =>
        Math.abs(Number(!paths[j].includes(row)) - hazardAt(row, own, leads[j], paths)),
      ),
    );
    return { path, weight: chances.reduce((all, chance) => all * chance, likelihood(path, 1)) };
  });
  const marginals = allNodes(ROWS).map((row) =>
    expectation(exact, ({ path }) => path.includes(row)),
  );

  it("is drawn and maximised exactly by the filter", () => {
    const filtered = new ExactFilter(tables).filter(state, 1);
    const draws = Array.from({ length: 10_000 }, () => filtered.draw(random));
    expect(largestError(changeShares(draws, ROWS), marginals)).toBeLessThan(0.015);
    expect(filtered.likeliest()).toEqual(
      exact.reduce((a, b) => (b.weight > a.weight ? b : a)).path,
    );
  });

  it.each([2, 3])("keeps its posterior under %d particles", (particles) => {
    const prior = pathPrior(state, 1, priorBuffers(ROWS, 3));
    let path = [];
    const draws = Array.from(
      { length: 15_000 },
      () => (path = drawByParticles(evidences[1], prior, path, particles, random)),
    );
    expect(largestError(changeShares(draws, ROWS), marginals)).toBeLessThan(0.015);
  });
});

it("the whole sampler and the Bayes factor match draws from the prior, weighed by the data", () => {
  const drawLead = () => ({ weight: random.exponential(), decay: random.uniform() });
  const weighed = Array.from({ length: 60_000 }, () => {
    // Every other draw has an edge, though the prior's chance of one is 0.1.
    const edge = [0, 0, 1, 2][random.integer(4)];
    const leads = [[undefined, edge === 2 && drawLead()], [edge === 1 && drawLead()]];
    const [owns, paths] = [
      [drawLead(), drawLead()],
      [[], []],
    ];
    for (let row = 1; row < ROWS; row++) {
      for (const j of [0, 1])
        if (random.uniform() < hazardAt(row, owns[j], leads[j], paths)) paths[j].push(row);
    }
    return {
      edge,
      paths,
      weight: (edge ? 0.1 : 0.9) * likelihood(paths[0], 0) * likelihood(paths[1], 1),
    };
  });
  const model = { regressions: regressions.slice(0, 2), tables: tables.slice(0, 2), particles: 0 };
  const { draws, tallies, state } = netcpChain.run({ model, sweeps: 10_000, burnIn: 0 }, slot(1));
  const edges = [1, 2].map((kind) => expectation(weighed, ({ edge }) => edge === kind));
  expect(
    largestError(
      [1, 2].map((cell) => tallies.sweeps[cell] / 10_000),
      edges,
    ),
  ).toBeLessThan(0.012);
  for (const j of [0, 1]) {
    const marginals = allNodes(ROWS).map((row) =>
      expectation(weighed, ({ paths }) => paths[j].includes(row)),
    );
    expect(largestError(changeShares(draws[j], ROWS), marginals)).toBeLessThan(0.04);
  }
  const factor = bayesFactorChain.run({ model, states: [state], sweeps: 1000, burnIn: 0 }, slot(1));
  expect(Math.abs(factor - Math.log((1 - sum(edges)) / 0.9))).toBeLessThan(0.03);
});

it("finds who leads, by how long, and each column's own changes across a gap", () => {
  const own = createRandom(2);
  const starts = [20, 55, 80, 120, 150, 190, 215, 260];
  const level = (row) => 5 * (starts.filter((start) => start <= row).length % 2);
  const rows = Array.from({ length: 300 }, (_, row) => ({
    first: level(row) + own.normal(),
    second: row > 95 && row < 105 ? null : level(row - 2) + own.normal(),
    idle: own.normal(),
  }));
  const { details } = netcp(rows, { family: "mean", sweeps: 200, chains: 2 });
  expect(details.edges).toMatchObject([{ from: 0, to: 1 }]);
  expect(details.edges[0].delay).toBeCloseTo(2, 0);
  const [first, second, idle] = details.series.map(({ changes }) =>
    changes.map(({ index }) => index),
  );
  expect([first.length, second.length, idle.length]).toEqual([8, 8, 0]);
  expect(mean(second) - mean(first)).toBeCloseTo(2, 0);
});

it("tells a cycle of leads from a chain", () => {
  const chain = [0, 1, 2].map((from) => ({ from, to: from + 1 }));
  expect([hasCycle(chain), hasCycle([...chain, { from: 3, to: 1 }])]).toEqual([false, true]);
});

it("joins changes that their columns allow one row, unless one column leads another", () => {
  const own = [
    [12, [12, 12]],
    [12, [12, 12]],
    [13, [11, 14]],
    [15, [14, 16]],
  ].map(([index, interval]) => ({
    changes: [{ index, interval }],
    changeProbabilities: Array(24),
  }));
  // Each row away from 15 costs a column this much log evidence.
  function rowsOf(edges, slope) {
    const evidence = (start, end) => (start === 0 ? -slope * Math.abs(end - 15) : 0);
    return alignChanges(own, edges, Array(4).fill(evidence)).map(({ changes }) => changes[0].index);
  }
  expect(rowsOf([], 5)).toEqual([12, 12, 12, 15]);
  expect(rowsOf([], 1)).toEqual([12, 12, 12, 12]);
  expect(rowsOf([{ from: 0, to: 2 }], 5)).toEqual([12, 12, 13, 15]);
});

it("lets a step in every column vouch for no faint change in one, and keeps a clear one", () => {
  const found = (drop) => {
    const rows = Array.from({ length: 24 }, (_, row) =>
      Array.from({ length: 12 }, (_, j) => {
        const level = (row >= 8 ? 6 : 0) - (j === 0 && row >= 16 ? drop : 0);
        return j === 0 ? level : level + Math.sin((row + 50 * j) ** 2);
      }),
    );
    return netcp(rows, { family: "mean", noise: 1, sweeps: 100, chains: 2 }).changePoints;
  };
  expect(found(2)).toEqual([8]);
  expect(found(6)).toEqual([8, 16]);
});
