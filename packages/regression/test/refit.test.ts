import { gaussianFamily, logisticFamily } from "@breakline/solvers/internal";
import { expect, it } from "vitest";
import { refitWith } from "../src/hd/refit.js";

const levelOf = (response, loss) =>
  refitWith(
    { covariates: [response.map(() => 1)], hasIntercept: true, response, loss },
    Float64Array.of(0),
    0,
  );

it("takes from a log odds its first-order bias, (p − ½) / (n p (1 − p))", () => {
  const response = new Float64Array(20).fill(1, 0, 15);
  const bias = 0.25 / (20 * 0.75 * 0.25);
  expect(levelOf(response, logisticFamily).estimate).toBeCloseTo(Math.log(3) - bias, 5);
});

it("gives a mean the error of residuals that each leave their own row out", () => {
  const response = Float64Array.from({ length: 10 }, (_, row) => row * row);
  const leftOut = response.map((value) => value - (285 - value) / 9);
  const { estimate, standardError } = levelOf(response, gaussianFamily);
  expect(estimate).toBeCloseTo(28.5, 6);
  expect(standardError).toBeCloseTo(Math.hypot(...leftOut) / 10, 6);
});
