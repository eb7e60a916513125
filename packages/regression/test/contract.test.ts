import { costChecks, detectorChecks } from "@breakline/detector-kit";
import { describe, it } from "vitest";
import { amp, hdGlm, hdLasso, huber, lasso, linear, logistic } from "../src/index.js";
import { poissonRegression, segd, tbfl } from "../src/index.js";
import { respond } from "./sample.js";

function regression(family, covariates, rows = 200) {
  const draw = (random, changed) => {
    const x = random.normals(covariates);
    return [respond[family]((changed ? -3 : 3) * (x[0] + x[1]), random), ...x];
  };
  const isContinuous = family === "linear";
  return {
    draw,
    rows,
    response: true,
    margin: isContinuous ? 3 : 6,
    invariantTo: isContinuous ? undefined : [],
  };
}

describe.each([
  ["linear", linear(), regression("linear", 3)],
  ["logistic", logistic(), regression("logistic", 2, 100)],
  ["poisson-regression", poissonRegression(), regression("poisson", 2, 100)],
  ["huber", huber(), regression("linear", 2, 80)],
  ["lasso", lasso(), regression("linear", 10, 80)],
])("the cost %s", (_, cost, settings) => {
  for (const { name, run } of costChecks(cost, settings)) it(name, run);
});

const withOptions = (settings, options) => ({ ...settings, options });

describe.each([
  ["segd", segd, regression("linear", 3)],
  ["segd, logistic", segd, regression("logistic", 2)],
  ["segd, Poisson", segd, withOptions(regression("poisson", 2), { family: "poisson" })],
  ["segd, Huber", segd, withOptions(regression("linear", 2), { family: "huber" })],
  ["segd, lasso", segd, withOptions(regression("linear", 30), { family: "lasso" })],
  ["hd-lasso", hdLasso, regression("linear", 30)],
  ["hd-glm", hdGlm, regression("logistic", 20)],
  ["tbfl, mean", tbfl, {}],
  ["tbfl, regression", tbfl, regression("linear", 5)],
  ["amp", amp, regression("linear", 20)],
])("%s", (_, detector, settings) => {
  for (const { name, run } of detectorChecks(detector, settings)) it(name, run);
});
