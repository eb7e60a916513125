import { createRandom } from "@breakline/core-stats";
import { checkResultShape } from "@breakline/detector-kit";
import { optimal } from "@breakline/search";
import { describe, expect, it } from "vitest";
import {
  amp,
  hdGlm,
  hdLasso,
  huber,
  lasso,
  linear,
  logistic,
  poissonRegression,
  segd,
  tbfl,
} from "../src/index.js";
import { distance, sample } from "./sample.js";

const response = "y";
const searching = (cost) => (data, options) => optimal(data, { ...options, cost });
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const mapColumns = (data, map) =>
  Object.fromEntries(Object.entries(data).map(([name, values]) => [name, map(values, name)]));

describe.each([
  ["linear", searching(linear()), "linear"],
  ["huber", searching(huber()), "linear"],
  ["lasso", searching(lasso()), "linear"],
  ["logistic", searching(logistic()), "logistic"],
  ["poisson-regression", searching(poissonRegression()), "poisson"],
  ["segd", segd, "linear"],
  ["segd, logistic", segd, "logistic"],
  ["hd-lasso", hdLasso, "linear"],
  ["hd-glm", hdGlm, "logistic"],
  ["hd-glm, Poisson", hdGlm, "poisson"],
  ["tbfl", tbfl, "linear"],
  ["amp", amp, "linear"],
])("%s", (name, detector, family) => {
  const data = sample({ rows: 150, changes: [70], family });
  function run(given) {
    const found = detector(given, { response });
    checkResultShape(found, given.y.length);
    return found;
  }

  it("keeps its answer beside constant and collinear covariates", () => {
    const found = run({
      ...data,
      constant: data.x1.map(() => 5),
      copy: data.x2.map((value) => 3 * value + 1),
    });
    expect(distance(found.changePoints, [70])).toBeLessThanOrEqual(8);
    expect(codes(found)).toContain("constant-columns");
  });

  it.each([1e300, 1e-300])("keeps its answer at a scale of %d, or says why not", (factor) => {
    const scaled = mapColumns(data, (values, column) =>
      column === "y" && family !== "linear" ? values : values.map((value) => value * factor),
    );
    if (name === "linear") expect(() => run(scaled)).toThrow(/too large or small/);
    else expect(run(scaled).changePoints).toEqual(run(data).changePoints);
  });

  it("finds no change in a constant response, or in too few rows", () => {
    expect(run({ ...data, y: data.y.map(() => 1) }).changePoints).toEqual([]);
    expect(run({ ...data, y: data.y.map(() => 0) }).changePoints).toEqual([]);
    expect(run(mapColumns(data, (values) => values.slice(0, 3))).changePoints).toEqual([]);
  });

  it("answers with more covariates than rows, and a dense model names the cause", () => {
    const found = run(sample({ rows: 40, covariates: 60, changes: [], family }));
    expect(found.changePoints).toEqual([]);
    if (!/lasso|hd-|tbfl|amp/.test(name)) expect(codes(found)).toContain("too-many-covariates");
  });

  it.runIf(family !== "linear" && !name.startsWith("segd"))(
    "names the row of a response outside its family",
    () => {
      expect(() => run({ ...data, y: data.y.with(12, -1) })).toThrow(/"y" is -1 in row 12/);
    },
  );
});

describe("perfect separation", () => {
  const { x1, x2 } = sample({ rows: 160 });
  const data = { y: x1.map((value, row) => +(value > 0 === row < 70)), x1, x2 };

  it.each([
    ["logistic", searching(logistic())],
    ["segd", segd],
  ])("is flagged by %s, with finite coefficients", (_, detector) => {
    const found = detector(data, { response });
    checkResultShape(found, 160);
    expect(distance(found.changePoints, [70])).toBeLessThanOrEqual(1);
    expect(
      found.segments.map(({ parameters }) => [
        parameters.separated,
        Math.sign(parameters.coefficients[0]),
      ]),
    ).toEqual([
      [true, 1],
      [true, -1],
    ]);
  });

  it("is warned of by segd, and is no trouble for hd-glm", () => {
    expect(codes(segd(data, { response }))).toContain("separation");
    expect(distance(hdGlm(data, { response }).changePoints, [70])).toBeLessThanOrEqual(2);
    expect(
      hdGlm({ ...data, y: x1.map((_, row) => +(row >= 70)) }, { response }).changePoints,
    ).toEqual([70]);
  });
});

describe.each([segd, hdLasso, tbfl, amp].map((detector) => [detector.id, detector]))(
  "%s ordered by a covariate",
  (_, detector) => {
    const random = createRandom(1);
    const data = Array.from({ length: 300 }, () => {
      const [age, x, z] = [20 + random.integer(40), random.normal(), random.normal()];
      return { age, x, z, y: (age < 43 ? 3 : -3) * x + random.normal() };
    });

    it.each([{}, { time: "age" }])(
      "finds the threshold, between distinct values, with %j",
      (options) => {
        const found = detector(data, { response, orderBy: "age", ...options });
        expect(found.details.order.thresholds).toEqual([43]);
        expect(found.changes[0].time).toBe("43");
        expect(found.changePoints).toEqual([data.filter(({ age }) => age < 43).length]);
        expect(data[found.details.order.rows[found.changePoints[0] - 1]].age).toBe(42);
        expect(() => detector(data, { response, orderBy: "agee" })).toThrow(/age/);
      },
    );
  },
);
