import { fromRows } from "@breakline/core-linalg";
import { dot, zeros } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { solveLasso } from "@breakline/solvers";
import { describe, expect, it } from "vitest";
import { spectralDifference } from "../src/index.js";
import { DTrace } from "../src/spectral/d-trace.js";
import { GraphicalLasso } from "../src/spectral/graphical-lasso.js";
import { addScaled, imaginaryPart, realPart } from "../src/spectral/real-form.js";
import {
  lagged,
  spectrumOf,
  invert,
  largestGap,
  before,
  after,
  first,
  second,
  exact,
} from "./spectra.js";

describe("the smoothed periodogram", () => {
  it("is the mean of the ordinates in its window", () => {
    const coefficient = (k, j, wave) =>
      before.reduce((sum, row, t) => sum + row[j] * wave((-2 * Math.PI * k * t) / 400), 0);
    const terms = Array.from({ length: 41 }, (_, i) => {
      const [x, y, u, v] = [0, 1].flatMap((j) =>
        [Math.cos, Math.sin].map((wave) => coefficient(60 + i, j, wave)),
      );
      return [x * u + y * v, y * u - x * v].map((part) => part / (2 * Math.PI * 400));
    });
    expect(realPart(first.density, 0, 1)).toBeCloseTo(mean(terms.map(([real]) => real)), 10);
    expect(imaginaryPart(first.density, 0, 1)).toBeCloseTo(mean(terms.map((term) => term[1])), 10);
  });

  it("counts mirrored ordinates once", () => {
    expect(first.effectiveOrdinates).toBe(41);
    expect(spectrumOf(before, 0.5).effectiveOrdinates).toBeCloseTo(20.5, 10);
  });
});

describe("the D-trace lasso", () => {
  it("is the difference of the inverses when there is no penalty", () => {
    expect(
      largestGap(
        new DTrace(first.density, second.density).solve(() => 0),
        exact,
      ),
    ).toBeLessThan(1e-5);
  });

  it("matches a plain lasso on the Kronecker form of the real problem", () => {
    const at = ({ density }, i, j) => density.data[6 * i + j];
    const cells = Array.from({ length: 36 }, (_, i) => [Math.floor(i / 6), i % 6]);
    const hessian = cells.map(([a, b]) =>
      cells.map(
        ([u, v]) => (at(first, a, u) * at(second, v, b) + at(second, a, u) * at(first, v, b)) / 2,
      ),
    );
    const plain = zeros(6, 6);
    solveLasso(
      fromRows(hessian),
      addScaled(second.density, first.density, -1).data,
      0.03,
      plain.data,
    );
    const loss = new DTrace(first.density, second.density);
    expect(
      largestGap(
        loss.solve(() => 0.03),
        plain,
      ),
    ).toBeLessThan(1e-5);
    expect(loss.size).toBeGreaterThan(1);
    expect(loss.size).toBeLessThan(9);
  });
});

it("the graphical lasso meets its optimality conditions", () => {
  const { density } = spectrumOf(lagged(3, 300, 6, 0.9), 0.2, 6);
  const precision = new GraphicalLasso(density).solve(0.03, 1e-9);
  const slack = addScaled(invert(precision), density, -1).data;
  precision.data.forEach((value, i) => {
    if (i % 13 === 0) expect(slack[i]).toBeCloseTo(0, 5);
    else if (value === 0) expect(Math.abs(slack[i])).toBeLessThan(0.03 + 1e-5);
    else expect(slack[i]).toBeCloseTo(0.03 * Math.sign(value), 5);
  });
  expect(precision.data.filter((value) => value !== 0).length).toBeGreaterThan(20);
});

describe("spectralDifference", () => {
  const [long, longAfter] = [lagged(1, 2000, 4, 0.9), lagged(2, 1500, 4, -0.9)];
  const result = spectralDifference(long, longAfter);
  const support = ({ frequencies }) =>
    frequencies.map(({ entries }) => entries.map(({ from, to }) => [from, to]));

  it.each(["noise", "ebic"])("puts the changed link first under %s tuning", (tuning) => {
    const { bands } = spectralDifference(long, longAfter, { tuning });
    expect(bands[0].edges[0]).toMatchObject({ from: 0, to: 1 });
  });

  it("finds nothing between segments of one law, or equal ones", () => {
    expect(support(spectralDifference(long, lagged(5, 1500, 4, 0.9))).flat()).toEqual([]);
    expect(support(spectralDifference(long, long, { tuning: "ebic" })).flat()).toEqual([]);
  });

  it("changes sign when the segments are swapped", () => {
    const [forward, backward] = [result, spectralDifference(longAfter, long)].map(
      ({ frequencies }) => frequencies[0].entries[0],
    );
    expect(backward.real).toBeCloseTo(-forward.real, 5);
    expect(backward.imaginary).toBeCloseTo(-forward.imaginary, 5);
  });

  it.each([1e3, 1e300, 1e-300])("keeps its support when a column is multiplied by %d", (factor) => {
    const scaled = [long, longAfter].map((table) =>
      table.map(([x, ...rest]) => [x * factor, ...rest]),
    );
    const found = spectralDifference(...scaled);
    expect(support(found)).toEqual(support(result));
    expect(JSON.stringify(found)).not.toContain("null");
  });

  it("gives the difference of the inverse covariances in the data's units", () => {
    const inverses = [before, after].map((table) => {
      const columns = [0, 1, 2].map((j) =>
        table.map((row) => row[j] - mean(table.map((other) => other[j]))),
      );
      return invert(fromRows(columns.map((x) => columns.map((y) => dot(x, y) / table.length))));
    });
    const { entries } = spectralDifference(before, after, { domain: "time", penalty: 0 })
      .frequencies[0];
    expect(entries).toHaveLength(6);
    for (const { from, to, real } of entries) {
      expect(real).toBeCloseTo(addScaled(...inverses, -1).data[3 * from + to], 5);
    }
  });

  it("takes bands in hertz", () => {
    const { frequencies, bands } = spectralDifference(long, longAfter, {
      samplingRate: 100,
      bands: [4, 8, 30],
    });
    expect(frequencies.map(({ frequency }) => frequency)).toEqual([6, 19]);
    expect(bands.map(({ edges }) => edges[0].share)).toEqual([1, 1]);
  });

  it("raises a penalty that leaves the loss unbounded, and says so", () => {
    const wide = spectralDifference(lagged(1, 32, 24, 0), lagged(2, 32, 24, 0), {
      penalty: 0.1,
      halfWidth: 2,
      frequencies: [0.2],
    });
    expect(wide.warnings.map(({ code }) => code)).toEqual(["penalty-raised"]);
  });

  it("names what is wrong with its input", () => {
    expect(() => spectralDifference(before, after.slice(0, 40), { guard: 10 })).toThrow(/30 after/);
    expect(() => spectralDifference(before, after, { frequencies: [3] })).toThrow(/samplingRate/);
    expect(() =>
      spectralDifference(
        before,
        after.map(() => [1, 1, 1]),
      ),
    ).toThrow(/varies on both/);
    expect(() => spectralDifference(before, after, { signal: { aborted: true } })).toThrow(
      /aborted/,
    );
  });
});
