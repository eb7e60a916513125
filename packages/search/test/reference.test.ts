import * as costs from "@breakline/costs";
import { referenceCase } from "@breakline/reference";
import { expect, it } from "vitest";
import { binseg, bottomUp, mid, optimal, penaltyPath, slidingWindow, wbs } from "../src/index.js";

it.each([
  ["ruptures-pelt-l2", optimal, costs.l2()],
  ["ruptures-pelt-l2-minsize-trap", optimal, costs.l2()],
  ["ruptures-pelt-l1", optimal, costs.l1()],
  ["ruptures-pelt-normal", optimal, costs.meanVariance()],
  ["ruptures-pelt-rank", optimal, costs.rank()],
  ["ruptures-dynp-l2", optimal, costs.l2()],
  ["ruptures-binseg-l2", binseg, costs.l2()],
  ["ruptures-kernelcpd-linear", optimal, costs.l2()],
  ["changepoint-mean-pelt", optimal, costs.l2()],
  ["changepoint-var-pelt", optimal, costs.variance()],
  ["changepoint-meanvar-pelt", optimal, costs.meanVariance()],
  ["changepoint-poisson-pelt", optimal, costs.poisson()],
  ["changepoint-np", optimal, costs.empirical({ quantiles: 20 })],
])("%s gives the same change points and objective", (id, search, cost) => {
  const { data, penalty, nChanges, minSize, expected, ...peer } = referenceCase(id);
  const found = search(data, { cost, penalty, changes: nChanges, minSize });
  expect(found.changePoints).toEqual(expected);
  // That peer's normal cost leaves out constants, and divides by one row fewer.
  if (peer.cost === "normal") return;
  expect(found.objective).toBeCloseTo(peer.exact ? peer.objective : peer.check.optimalObjective, 4);
});

it("fastcpd-mean agrees at twice its penalty, since its cost is halved", () => {
  const { data, penalty, expected, objective } = referenceCase("fastcpd-mean");
  const found = optimal(data, { cost: costs.l2(), penalty: 2 * penalty });
  expect(found.changePoints).toEqual(expected);
  expect(found.objective / 2).toBeCloseTo(objective, 4);
});

it("finds the optimum that changepoint's MBIC misses", () => {
  const { data, penalty, n, expected, changePoints } = referenceCase("changepoint-mean-pelt-mbic");
  // Our length term is ln(m / n) where the peer's is ln m, which moves ln n into the penalty.
  const found = optimal(data, {
    cost: costs.l2(),
    penalty: penalty + Math.log(n),
    lengthWeight: 1,
  });
  expect(found.changePoints).toEqual(expected);
  expect(expected).not.toEqual(changePoints);
});

it.each([
  ["fastcpd-variance", costs.variance()],
  ["fastcpd-meanvariance", costs.meanVariance()],
])("finds the optimum that %s misses", (id, cost) => {
  const { data, penalty, n, check, expected } = referenceCase(id);
  const options = {
    penalty: 2 * penalty + Math.log(n),
    lengthWeight: 1,
    minSize: check.bruteForceMinSize,
  };
  expect(optimal(data, { cost, ...options }).changePoints).toEqual(expected);
});

it("the path holds changepoint's CROPS answer, with the same penalty bounds", () => {
  const { data, segmentations, penaltyRange } = referenceCase("changepoint-mean-crops");
  const [low, high] = penaltyRange;
  const steps = penaltyPath(data, { cost: costs.l2() })
    .segmentations.filter(
      ({ minPenalty, maxPenalty }) => minPenalty < high && (maxPenalty ?? Infinity) > low,
    )
    .reverse();
  expect(steps.map((step) => step.changePoints)).toEqual(
    segmentations.map((step) => step.changePoints),
  );
  steps.forEach((step, i) => {
    expect(Math.max(low, step.minPenalty)).toBeCloseTo(segmentations[i].penaltyFrom, 5);
    expect(step.cost).toBeCloseTo(segmentations[i].cost, 5);
  });
});

it.each([
  ["ruptures-bottomup-l2", bottomUp, {}],
  ["ruptures-window-l2", slidingWindow, { width: 50 }],
])("%s agrees before refinement", (id, search, options) => {
  const { data, nChanges, minSize, changePoints } = referenceCase(id);
  const found = search(data, {
    cost: costs.l2(),
    changes: nChanges,
    minSize,
    refine: false,
    ...options,
  });
  expect(found.changePoints).toEqual(changePoints);
});

it("wbs, on its own random intervals, finds all that the R package's threshold keeps", () => {
  const { data, changePoints, extra } = referenceCase("wbs-mean");
  const found = wbs(data, { changes: changePoints.length, refine: false }).changePoints;
  expect(found).toEqual(expect.arrayContaining(extra.changePointsByThreshold));
});

it("mid reports only changes that lie near IDetect's", () => {
  const { data, changePoints } = referenceCase("idetect-mean");
  const found = mid(data).changePoints;
  expect(found.length).toBeGreaterThanOrEqual(changePoints.length / 2);
  for (const index of found)
    expect(Math.min(...changePoints.map((peer) => Math.abs(peer - index)))).toBeLessThanOrEqual(20);
});
