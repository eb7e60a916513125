import { fromRows } from "@breakline/core-linalg";
import { cholesky, invertCholesky, logDeterminant } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { describe, expect, it } from "vitest";
import { vbTvgm } from "../src/index.js";
import { allNodes } from "../src/shared/graph.js";
import { startFit } from "../src/vb-tvgm/fit.js";
import { updatePrecisions } from "../src/vb-tvgm/precision-step.js";
import { RandomWalk } from "../src/vb-tvgm/random-walk.js";
import { Refinement } from "../src/vb-tvgm/refine.js";
import { Residuals } from "../src/vb-tvgm/residuals.js";
import { filterSwitches, smoothSwitches } from "../src/vb-tvgm/switch-chain.js";
import { expectation, subsets } from "./oracles.js";

const random = createRandom(1);
const table = (size, entry) =>
  fromRows(allNodes(size).map((i) => allNodes(size).map((j) => entry(i, j))));
const walkPrecision = (weights, stiffness) =>
  table(weights.length, (i, j) =>
    i === j
      ? weights[i] + stiffness * (i % (weights.length - 1) ? 2 : 1)
      : -stiffness * Number(Math.abs(i - j) === 1),
  );
function roughFit(width, parts, rows) {
  const signal = allNodes(width).map(() =>
    allNodes(parts).map(() => random.normals(rows).map((x) => 2 * x)),
  );
  const fit = startFit(signal, 0.7);
  for (const { mean } of fit.links) mean.forEach((values) => values.set(random.normals(rows)));
  return { signal, fit };
}

it("a random walk's posterior matches a dense inverse", () => {
  const [walk, observed] = [new RandomWalk(7, 1), random.normals(7)];
  walk.weights.set([0.5, 0, 2, 1, 0, 0.1, 3]);
  walk.targets[0].set(observed);
  walk.solve(4);
  const { data } = invertCholesky(cholesky(walkPrecision(walk.weights, 4)));
  const means = allNodes(7).map((t) => sum(observed.map((value, s) => value * data[7 * t + s])));
  means.forEach((value, t) => {
    expect(walk.targets[0][t]).toBeCloseTo(value, 10);
    expect(walk.variance[t]).toBeCloseTo(data[8 * t], 10);
  });
  expect(walk.squaredSteps).toBeCloseTo(
    sum(allNodes(6).map((t) => (means[t] - means[t + 1]) ** 2)),
    10,
  );
  expect(walk.stepVariance).toBeCloseTo(
    sum(allNodes(6).map((t) => data[8 * t] + data[8 * t + 8] - 2 * data[8 * t + 1])),
    10,
  );
});

it("an edge's switches match an enumeration", () => {
  const [ratios, rates] = [random.normals(10), { rise: 0.1, fall: 0.3 }];
  const paths = subsets(allNodes(10)).map((rows) => {
    const on = allNodes(10).map((t) => rows.includes(t));
    const chance = (t) => (t === 0 ? 0.1 : on[t - 1] ? 1 - rates.fall : rates.rise);
    return {
      on,
      weight: on.reduce(
        (all, isOn, t) => all * (isOn ? chance(t) * Math.exp(ratios[t]) : 1 - chance(t)),
        1,
      ),
    };
  });
  const [chances, counts] = [ratios.slice(), { rises: 0, falls: 0, rowsOn: 0, rowsOff: 0 }];
  expect(filterSwitches(chances, rates)).toBeCloseTo(
    Math.log(sum(paths.map(({ weight }) => weight))),
    10,
  );
  smoothSwitches(chances, rates, counts);
  chances.forEach((chance, t) =>
    expect(chance).toBeCloseTo(
      expectation(paths, ({ on }) => on[t]),
      10,
    ),
  );
  expect(counts.rises).toBeCloseTo(
    expectation(paths, ({ on }) => on.filter((now, t) => now && on[t - 1] === false).length),
    10,
  );
});

it.each([
  [2, 1],
  [7, 1],
  [5, 2],
])("each row's precision is a stationary point, with %d columns of %d parts", (width, parts) => {
  const { signal, fit } = roughFit(width, parts, 40);
  const { precisions } = new Refinement(signal, fit, 3);
  updatePrecisions(signal, fit, 3, precisions, () => {});
  const realForm = (entry) =>
    table(
      parts * width,
      (a, b) =>
        entry(a % width, b % width, Number(a < width !== b < width)) *
        (a < width && b >= width ? -1 : 1),
    );
  const ofPaths = ({ links, diagonal }, t, factor) =>
    realForm((i, j, part) => {
      if (i === j) return part === 0 ? diagonal[i].mean[0][t] : 0;
      const k = fit.links.findIndex(
        (link) => link.i === Math.min(i, j) && link.j === Math.max(i, j),
      );
      return factor * links[k].mean[part][t] * (part === 1 && i > j ? -1 : 1);
    });
  for (const t of [0, 17, 39]) {
    const x = (i, part) => signal[i][part]?.[t] ?? 0;
    const outer = realForm(
      (i, j, part) => x(i, part) * x(j, 0) + (part === 0 ? 1 : -1) * x(i, 1 - part) * x(j, 1),
    );
    const [precision, prior] = [ofPaths(precisions, t, 1), ofPaths(fit, t, 0.7)];
    invertCholesky(cholesky(precision)).data.forEach((inverse, cell) => {
      const gradient =
        (parts / 2) * (inverse - outer.data[cell]) - 3 * (precision.data[cell] - prior.data[cell]);
      expect(Math.abs(gradient)).toBeLessThan(2e-3);
    });
  }
});

it("a complex link's expansion is that of the pseudo-likelihood", () => {
  const { signal, fit } = roughFit(3, 2, 30);
  const [link, residuals] = [fit.links[1], new Residuals(signal, fit)];
  const pseudo = () =>
    sum(
      signal.flatMap((parts, i) => {
        const own = fit.diagonal[i].mean[0][5];
        return parts.map(
          (values, part) => (-0.5 * (own * values[5] + residuals.sums[i][part][5]) ** 2) / own,
        );
      }),
    );
  const withLink = pseudo();
  residuals.add(link, -1);
  const [curvature, ...slopes] = allNodes(3).map(() => new Float64Array(30));
  residuals.expand(link, curvature, slopes);
  const values = link.mean.map((part) => link.on[5] * part[5]);
  expect(
    sum(values.map((value, part) => value * (slopes[part][5] - 0.5 * curvature[5] * value))),
  ).toBeCloseTo(withLink - pseudo(), 8);
});

it("with the precisions held, the other updates never lower the bound", () => {
  const rows = 12;
  const { signal, fit } = roughFit(2, 1, rows);
  const state = new Refinement(signal, fit, 2);
  updatePrecisions(signal, fit, 2, state.precisions, () => {});
  const [{ on }, [odds]] = [fit.links[0], state.logOdds];
  const overRows = (term) => sum(allNodes(rows).map(term));
  /** The expected log prior of a walk's steps and its entropy, given the precision that it was solved with. */
  function walkTerm({ mean: [mean] }, weights, before, now) {
    const factor = cholesky(walkPrecision(weights, before));
    const { data } = invertCholesky(factor);
    const at = (s, t) => data[s * rows + t];
    const steps = sum(
      allNodes(rows - 1).map(
        (t) => (mean[t] - mean[t + 1]) ** 2 + at(t, t) + at(t + 1, t + 1) - 2 * at(t, t + 1),
      ),
    );
    return 0.5 * ((rows - 1) * Math.log(now) - now * steps - logDeterminant(factor));
  }
  const bounds = allNodes(12).map(() => {
    const { coupling, stiffness, oddsStiffness } = state;
    const reach = () =>
      allNodes(rows).map((t) => Math.sqrt(odds.mean[0][t] ** 2 + odds.variance[t]));
    const oddsWeights = reach().map((z) => Math.tanh(z / 2) / (2 * z));
    const linkWeights = Array.from(on, (chance: number) => 2 * coupling * chance + 1 / rows);
    state.updatePriors();
    const square = ({ mean, variance }, t) => mean[0][t] ** 2 + variance[t];
    const misfit = (value, precision, chance) =>
      overRows(
        (t) =>
          square(precision, t) +
          chance(t) * (square(value, t) - 2 * value.mean[0][t] * precision.mean[0][t]),
      );
    const misfits =
      2 * misfit(fit.links[0], state.precisions.links[0], (t) => on[t]) +
      sum(fit.diagonal.map((value, i) => misfit(value, state.precisions.diagonal[i], () => 1)));
    const entropy = (p) => (p > 0 ? -p * Math.log(p) : 0);
    return sum([
      0.5 * (3 * rows * Math.log(state.coupling) - state.coupling * misfits),
      ...fit.diagonal.map((value) =>
        walkTerm(value, new Array(rows).fill(coupling), stiffness, state.stiffness),
      ),
      walkTerm(fit.links[0], linkWeights, stiffness, state.stiffness),
      walkTerm(odds, oddsWeights, oddsStiffness, state.oddsStiffness),
      overRows((t) => -square(fit.links[0], t) / (2 * rows) + entropy(on[t]) + entropy(1 - on[t])),
      overRows((t) => (on[t] - 0.5) * odds.mean[0][t] - Math.log(2 * Math.cosh(reach()[t] / 2))),
    ]);
  });
  bounds.slice(1).forEach((bound, i) => expect(bound).toBeGreaterThan(bounds[i]));
});

describe("vbTvgm", () => {
  const pairsOf = (edges) => edges.map(({ from, to }) => `${from}${to}`);

  it.each(["full", "fast"])(
    "joins the links that switch together into one change, under %s",
    (variant) => {
      const own = createRandom(2);
      const rows = Array.from({ length: 800 }, (_, row) => {
        const [a, b, c, d] = own.normals(4);
        return row < 300 ? [a, 0.7 * (a + b), c, d] : [a, b, c, 0.7 * (c + d)];
      });
      const { changes, details } = vbTvgm(rows, { variant, paths: true });
      expect(changes).toMatchObject([{ score: 2 }]);
      expect(Math.abs(changes[0].index - 300)).toBeLessThan(12);
      expect(details.graphs.map(({ edges }) => pairsOf(edges))).toEqual([["01"], ["23"]]);
      expect(details.paths.find(({ from, to }) => from === 0 && to === 1).mean[100]).toBeCloseTo(
        -1 / 0.7,
        0,
      );
    },
  );

  it("finds the support of an autoregression's inverse spectrum", () => {
    const rows = [[0, 0, 0, 0]];
    while (rows.length < 1200) {
      const [a, b, , d] = rows.at(-1);
      rows.push(
        [0.4 * a, 0.3 * b + 0.6 * a, 0.6 * b, 0.5 * d].map((value) => value + random.normal()),
      );
    }
    const { bands } = vbTvgm(rows, { domain: "frequency" }).details;
    expect(bands.map(({ edges }) => pairsOf(edges))).toEqual(new Array(4).fill(["01", "12"]));
    expect(
      vbTvgm(rows, { variant: "fast", maxIterations: 2 }).warnings.map(({ code }) => code),
    ).toEqual(["residual-autocorrelation", "not-converged"]);
  });
});
