import { transpose } from "@breakline/core-linalg";
import { cholesky, dot, identity, zeros } from "@breakline/core-linalg/internal";
import { createRandom, mean, standardDeviation } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { spectralIntervals } from "../src/index.js";
import { DTrace } from "../src/spectral/d-trace.js";
import { leftEstimator, symmetricEstimator } from "../src/spectral/debias.js";
import {
  addScaled,
  imaginaryPart,
  product,
  realPart,
  setHermitian,
} from "../src/spectral/real-form.js";
import { lagged, invert, before, after, first, second, exact, pair } from "./spectra.js";

describe("the de-biased estimators", () => {
  const rough = new DTrace(first.density, second.density).solve(() => 0.05);
  const inverses = [first, second].map(({ density }) => invert(density));

  it("return the plain difference from exact inverses, whatever they start from", () => {
    for (const estimate of [
      leftEstimator(pair, rough, inverses),
      symmetricEstimator(pair, rough),
    ]) {
      expect(estimate(0, 1).real).toBeCloseTo(realPart(exact, 0, 1), 8);
      expect(estimate(0, 1).imaginary).toBeCloseTo(imaginaryPart(exact, 0, 1), 8);
      expect(estimate(2, 2).real).toBeCloseTo(realPart(exact, 2, 2), 8);
    }
  });

  it("state the spread that simulated Wishart spectra give", () => {
    const random = createRandom(4);
    const ordinates = 150;
    function redraw({ density }) {
      const draws = { rows: 6, columns: ordinates, data: random.normals(6 * ordinates) };
      const coloured = product(cholesky(density), draws);
      const moment = (i, j) =>
        dot(...[i, j].map((row) => coloured.data.subarray(row * ordinates, (row + 1) * ordinates)));
      const drawn = zeros(6, 6);
      for (const [a, b] of [
        [0, 0],
        [0, 1],
        [0, 2],
        [1, 1],
        [1, 2],
        [2, 2],
      ]) {
        const parts = [moment(a, b) + moment(a + 3, b + 3), moment(a + 3, b) - moment(a, b + 3)];
        setHermitian(drawn, a, b, ...parts.map((part) => part / (2 * ordinates)));
      }
      return invert(drawn);
    }
    const draws = Array.from({ length: 3000 }, () => addScaled(redraw(first), redraw(second), -1));
    const [x, y] = [realPart, imaginaryPart].map((part) => draws.map((draw) => part(draw, 0, 1)));
    const covariance = dot(x, y) / x.length - mean(x) * mean(y);
    const counted = (spectrum) => ({ ...spectrum, effectiveOrdinates: ordinates });
    const truth = { ...pair, first: counted(first), second: counted(second) };
    for (const estimate of [
      leftEstimator(truth, exact, inverses),
      symmetricEstimator(truth, exact),
    ]) {
      const { spread } = estimate(0, 1);
      expect(Math.sqrt(spread[0]) / standardDeviation(x)).toBeCloseTo(1, 0.8);
      expect(Math.sqrt(spread[1]) / standardDeviation(y)).toBeCloseTo(1, 0.8);
      expect(spread[2] / covariance).toBeCloseTo(1, 0.3);
    }
  });

  it("refuse an entry whose projection has lost its slope", () => {
    const tiny = addScaled(zeros(6, 6), transpose(identity(6)), 1e-3);
    expect(leftEstimator(pair, rough, [tiny, tiny])(0, 1)).toBeUndefined();
  });
});

describe("spectralIntervals", () => {
  it.each(["auto", "left", "right", "symmetric"])("finds the changed link with %s", (estimator) => {
    const { links } = spectralIntervals(before, after, { estimator });
    expect(links[0]).toMatchObject({ from: 0, to: 1 });
    expect(links[0].adjustedPValue).toBeLessThan(1e-6);
  });

  it("turns left into minus right when the segments are swapped", () => {
    const entry = (x, y, estimator) =>
      spectralIntervals(x, y, { estimator }).frequencies[0].entries[1];
    const [left, right] = [entry(before, after, "left"), entry(after, before, "right")];
    expect(right.real.estimate).toBeCloseTo(-left.real.estimate, 4);
    expect(right.imaginary.estimate).toBeCloseTo(-left.imaginary.estimate, 4);
    expect(right.imaginary.standardError).toBeCloseTo(left.imaginary.standardError, 4);
  });

  it.each([0, 0.25])("gives uniform p-values at frequency %d when nothing changed", (frequency) => {
    const pValues = Array.from({ length: 150 }, (_, i) =>
      spectralIntervals(lagged(2 * i, 500, 4, 0), lagged(2 * i + 1, 500, 4, 0), {
        frequencies: [frequency],
      }).frequencies[0].entries.map(({ pValue }) => pValue),
    ).flat();
    for (const level of [0.05, 0.25, 0.5]) {
      expect(Math.abs(mean(pValues.map((pValue) => Number(pValue < level))) - level)).toBeLessThan(
        0.04,
      );
    }
  });

  it("copes with a repeated column, and with more columns than ordinates", () => {
    const repeated = [before, after].map((table) => table.map((row) => [...row, row[2]]));
    const wide = [lagged(1, 32, 20, 0), lagged(2, 32, 20, 0)];
    for (const [x, y] of [repeated, wide]) {
      const result = spectralIntervals(x, y);
      expect(result.frequencies[0].estimator).toBe("left");
      expect(JSON.stringify(result)).not.toContain("null");
    }
  });
});
