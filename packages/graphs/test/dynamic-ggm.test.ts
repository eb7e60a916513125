import { segmentBounds } from "@breakline/core";
import { createRandom, mean } from "@breakline/core-stats";
import { countPosterior } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { directChain, graphChain } from "../src/dynamic-ggm/direct-chain.js";
import { logEvidence, segmentLaw, sumScatter } from "../src/dynamic-ggm/model.js";
import { particleChain } from "../src/dynamic-ggm/particle-chain.js";
import { ParticleFilter } from "../src/dynamic-ggm/particle-filter.js";
import { dynamicGgm } from "../src/index.js";
import { decompose } from "../src/shared/decompose.js";
import { changeShares } from "../src/shared/draws.js";
import { allNodes, allPairs, countDifferences, hasEdge } from "../src/shared/graph.js";
import { expectation, graphOf, largestError, slot, subsets } from "./oracles.js";

function tinyModel(width, rows, minSize, edgeChance) {
  const random = createRandom(width);
  const shared = random.normals(rows);
  const columns = allNodes(width).map((j) =>
    shared.map(
      (value, row) => 0.7 * random.normal() + (j === 0 && 2 * row > rows ? -0.2 : 0.8) * value,
    ),
  );
  const weights = new Float64Array(rows).map((_, row) => row / ((rows * (rows - 1)) / 2));
  const start = { graph: graphOf(width, []), changes: [[]], proposal: weights };
  const prior = { minSize, changeOdds: 0.8, edgeChance, flipChance: 0.2 };
  return { ...sumScatter(columns, 3), ...prior, start, particles: 8, mutations: 1 };
}

/** Every legal set of changes, with the graphs summed out. `allows` restricts the last graph. */
function enumerate(model, allows?) {
  const { width, rows, minSize } = model;
  const pairs = allPairs(width);
  const graphs = subsets(pairs).map((edges) => graphOf(width, edges));
  const parts = graphs.map(decompose);
  const step = (from, to, chance) =>
    chance ** countDifferences(from, to) *
    (1 - chance) ** (pairs.length - countDifferences(from, to));
  const transitions = graphs.map((to) => graphs.map((from) => step(from, to, model.flipChance)));
  const placings = (start) => [
    [],
    ...allNodes(rows - minSize + 1)
      .slice(start + minSize)
      .flatMap((row) => placings(row).map((rest) => [row, ...rest])),
  ];
  return placings(0).map((changes, _, all) => {
    let masses;
    for (const [start, end] of segmentBounds(changes, rows)) {
      const law = segmentLaw(model, start, end);
      masses = graphs.map((graph, g) => {
        const prior = masses?.reduce((sum, mass, from) => sum + mass * transitions[g][from], 0);
        return (
          (prior ?? step(graphs[0], graph, model.edgeChance)) *
          Math.exp(logEvidence(model, parts[g], law))
        );
      });
    }
    const likelihood = masses.reduce(
      (sum, mass, g) => sum + (!allows || allows(graphs[g]) ? mass : 0),
      0,
    );
    const alike = all.filter(({ length }) => length === changes.length).length;
    return {
      changes,
      likelihood,
      weight: (likelihood * model.changeOdds ** changes.length) / alike,
    };
  });
}

describe("on a posterior small enough to enumerate", () => {
  const [three, four] = [tinyModel(3, 16, 4, 0.4), tinyModel(4, 12, 4, 0.5)];

  it.each([
    ["the direct sampler", directChain, three, 10_000, 0.02],
    ["the direct sampler, where some graphs are not chordal,", directChain, four, 8000, 0.02],
    ["the particle sampler", particleChain, { ...three, particles: 4 }, 10_000, 0.04],
  ])("%s finds the count and the places", (_, chain, model, sweeps, tolerance) => {
    const exact = enumerate(model);
    const { draws, traces } = chain.run({ model, sweeps, burnIn: 100 }, slot(1));
    const counts = allNodes(4).map((count) =>
      expectation(exact, ({ changes }) => changes.length === count),
    );
    const places = allNodes(model.rows).map((row) =>
      expectation(exact, ({ changes }) => changes.includes(row)),
    );
    expect(Math.max(...counts)).toBeLessThan(0.8);
    expect(largestError(countPosterior([traces[0]]), counts)).toBeLessThan(tolerance);
    expect(largestError(changeShares(draws, model.rows), places)).toBeLessThan(tolerance);
  });

  const likelihoodAt = (model, row, allows?) =>
    enumerate(model, allows).find(({ changes }) => changes.join() === String(row)).likelihood;

  it("the graphs given the changes have the right edge probabilities", () => {
    const states = [{ changes: [6], graphs: [four.start.graph, four.start.graph] }];
    const [, { edges }] = graphChain.run(
      { model: four, sweeps: 10_000, burnIn: 100, states },
      slot(1),
    );
    const total = likelihoodAt(four, 6);
    for (const [i, j] of allPairs(4)) {
      const exact = likelihoodAt(four, 6, (graph) => hasEdge(graph, i, j)) / total;
      expect(Math.abs(edges.data[4 * i + j] - exact)).toBeLessThan(0.03);
    }
  });

  it("the particle filter is unbiased", () => {
    const filter = new ParticleFilter(three, createRandom(1));
    const estimates = Array.from({ length: 1500 }, () =>
      Math.exp(filter.logLikelihood([8], () => {})),
    );
    expect(Math.abs(mean(estimates) / likelihoodAt(three, 8) - 1)).toBeLessThan(0.06);
  });
});

describe("dynamicGgm", () => {
  const random = createRandom(2);
  const table = Array.from({ length: 240 }, (_, row) => {
    const [a, b, c, d] = random.normals(4);
    return row < 100 ? { a, b: 10 * (a + 0.5 * b), c, d } : { a, b: 11 * b, c, d: c + 0.5 * d };
  });

  it("reports the link that went and the one that came, and moments in the data's units", () => {
    const { changePoints, changes, details } = dynamicGgm(table, { sweeps: 300 });
    expect(changePoints).toHaveLength(1);
    expect(Math.abs(changePoints[0] - 100)).toBeLessThan(4);
    expect(details.edgeChanges).toMatchObject([
      { lost: [{ from: 0, to: 1 }], gained: [{ from: 2, to: 3 }] },
    ]);
    expect(changes[0].sizes.map(({ parameter }) => parameter).sort()).toEqual([
      "link to b",
      "link to d",
    ]);
    const product = mean(table.slice(0, 100).map(({ a, b }) => a * b));
    expect(details.graphs[0].covariance[0][1] / product).toBeCloseTo(1, 1);
  });

  it("refuses too many columns, and says when the rows are too few", () => {
    const wide = Array.from({ length: 100 }, () => random.normals(31));
    expect(() => dynamicGgm(wide)).toThrow(/at most 30 columns.*vb-tvgm/);
    expect(() => dynamicGgm(table.map((row) => ({ ...row, e: row.a - row.c })))).toThrow(
      /"e" is a linear/,
    );
    expect(dynamicGgm(table.slice(0, 11)).warnings[0].code).toBe("too-short");
  });
});
