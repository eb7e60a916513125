import { fromRows, gram } from "@breakline/core-linalg";
import { cholesky, identity, logDeterminant } from "@breakline/core-linalg/internal";
import { createRandom, mean } from "@breakline/core-stats";
import { logGamma } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { laplaceRatio } from "../src/shared/completion.js";
import { decompose } from "../src/shared/decompose.js";
import { drawPrecision } from "../src/shared/draw-precision.js";
import { edgeGain, logConstant, logIdentityConstant } from "../src/shared/g-wishart.js";
import { allNodes, allPairs, chordalCover, commonNeighbours } from "../src/shared/graph.js";
import { hasEdge, isComplete, isLocalPair, neighboursOf, toggleEdge } from "../src/shared/graph.js";
import { Segmentations } from "../src/shared/segmentations.js";
import { completeConstant, graphOf, subsets } from "./oracles.js";

const random = createRandom(1);
const randomGraph = (size, density) =>
  graphOf(
    size,
    allPairs(size).filter(() => random.uniform() < density),
  );
function randomLaw(size, degrees) {
  const rows = Array.from({ length: degrees + size }, () => {
    const shared = random.normal();
    return random.normals(size).map((value) => value + shared);
  });
  return { degrees, scale: gram(fromRows(rows)) };
}
const square = graphOf(4, [
  [0, 1],
  [1, 2],
  [2, 3],
  [3, 0],
]);

/** Cliques less separators, by inclusion and exclusion over all complete sets. */
function cliqueFormula(graph, law) {
  const completeSets = subsets(allNodes(graph.size)).filter((set) => isComplete(graph, set));
  let total = 0;
  for (const set of completeSets) {
    const larger = completeSets.filter((other) => set.every((node) => other.includes(node)));
    const weight = larger.reduce((sum, other) => sum + (-1) ** (other.length - set.length), 0);
    total += weight * completeConstant(set, law);
  }
  return total;
}

describe("the G-Wishart constant", () => {
  it("is exact on chordal graphs, by families and by Laplace's method alike", () => {
    for (let trial = 0; trial < 20; trial++) {
      const graph = chordalCover(randomGraph(7, 0.4));
      const [parts, law] = [decompose(graph), randomLaw(7, 3 + trial)];
      const exact = cliqueFormula(graph, law);
      expect(parts.core.nodes).toEqual([]);
      expect(logConstant(parts, law)).toBeCloseTo(exact, 8);
      const whole = {
        nodes: allNodes(7),
        neighbours: allNodes(7).map((node) => neighboursOf(graph, node)),
      };
      const laplace =
        logIdentityConstant(parts, law.degrees) + laplaceRatio(whole, law.degrees, law.scale);
      expect(laplace).toBeCloseTo(exact, 3);
    }
  });

  it("counts the complete sets of any graph", () => {
    for (let trial = 0; trial < 20; trial++) {
      const graph = randomGraph(8, 0.3 + trial / 40);
      const exact = cliqueFormula(graph, { degrees: 3, scale: identity(8) });
      expect(logIdentityConstant(decompose(graph), 3)).toBeCloseTo(exact, 8);
    }
  });

  it.each([
    [3, 0.06],
    [16, 0.005],
  ])("is near Monte Carlo for a cycle of four, at %d degrees", (degrees, tolerance) => {
    // Only the entry (1, 3) of the Cholesky factor is not free.
    const weights = Array.from({ length: 40_000 }, () =>
      Math.exp((-0.5 * (random.normal() * random.normal()) ** 2) / random.chiSquared(degrees + 1)),
    );
    const free = [2, 1, 1, 0].map(
      (later) =>
        (later / 2) * Math.log(2 * Math.PI) +
        ((degrees + later) / 2) * Math.LN2 +
        logGamma((degrees + later) / 2),
    );
    const sampled = 4 * mean(free) + Math.log(mean(weights));
    expect(Math.abs(logIdentityConstant(decompose(square), degrees) - sampled)).toBeLessThan(
      tolerance,
    );
  });

  it("changes by the closed form at a local pair, and only those keep a graph chordal", () => {
    for (const graph of [
      chordalCover(randomGraph(8, 0.3)),
      randomGraph(8, 0.3),
      randomGraph(8, 0.4),
    ]) {
      const [law, before] = [randomLaw(8, 20), decompose(graph)];
      for (const [i, j] of allPairs(8)) {
        const common = commonNeighbours(graph, i, j);
        const isLocal = isLocalPair(graph, common, i, j);
        toggleEdge(graph, i, j);
        const after = decompose(graph);
        const gain =
          (hasEdge(graph, i, j) ? 1 : -1) * (logConstant(after, law) - logConstant(before, law));
        toggleEdge(graph, i, j);
        if (isLocal) expect(edgeGain(law, [...common, i, j])).toBeCloseTo(gain, 3);
        if (before.core.nodes.length === 0) expect(after.core.nodes.length === 0).toBe(isLocal);
      }
    }
  });
});

it.each([
  ["a chordal graph", chordalCover(square)],
  [
    "a cycle with a tail",
    graphOf(5, [
      [0, 1],
      [1, 2],
      [2, 3],
      [3, 0],
      [3, 4],
    ]),
  ],
])("G-Wishart draws on %s have the means that the constant's derivatives give", (_, graph) => {
  const [parts, law] = [decompose(graph), randomLaw(graph.size, 30)];
  const draws = Array.from({ length: 2500 }, () => drawPrecision(parts, law, random));
  const slope = (moved) => (logConstant(parts, moved) - logConstant(parts, law)) / 0.01;
  const logVolume = mean(draws.map((draw) => logDeterminant(cholesky(draw))));
  expect(Math.abs(logVolume - 2 * slope({ ...law, degrees: 30.01 }))).toBeLessThan(0.04);
  for (const [i, j] of allPairs(graph.size)) {
    const cells = [i * graph.size + j, j * graph.size + i];
    const data = law.scale.data.map((entry, cell) => entry + (cells.includes(cell) ? 0.01 : 0));
    const expected = hasEdge(graph, i, j) ? -slope({ ...law, scale: { ...law.scale, data } }) : 0;
    expect(Math.abs(mean(draws.map((draw) => draw.data[cells[0]])) - expected)).toBeLessThan(0.012);
  }
});

it("the segmentation recursion matches an enumeration", () => {
  const weight = (start, end) => (end - start === 1 ? -Infinity : Math.sin(7 * start + end * end));
  const all = subsets([1, 2, 3, 4, 5, 6, 7]).map((cuts) => ({
    cuts,
    weight: Math.exp([0, ...cuts].reduce((sum, start, i) => sum + weight(start, cuts[i] ?? 8), 0)),
  }));
  const mass = (holds) => all.reduce((sum, each) => sum + (holds(each.cuts) ? each.weight : 0), 0);
  const posterior = new Segmentations(8, weight);
  const draws = Array.from({ length: 4000 }, () => posterior.draw(random));
  expect(posterior.logTotal).toBeCloseTo(Math.log(mass(() => true)), 10);
  for (let cut = 1; cut < 8; cut++) {
    const exact = mass((cuts) => cuts.includes(cut)) / mass(() => true);
    expect(posterior.boundaryProbabilities()[cut]).toBeCloseTo(exact, 10);
    expect(Math.abs(mean(draws.map((draw) => Number(draw.includes(cut)))) - exact)).toBeLessThan(
      0.03,
    );
  }
});
