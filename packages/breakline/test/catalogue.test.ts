import { commonOptions } from "@breakline/core/internal";
import { l2 } from "@breakline/costs";
import { binseg, optimal } from "@breakline/search";
import { expect, it } from "vitest";
import { catalogue, detect, path } from "../src/index.js";

const data = [1, 2, 1, 2, 1, 2, 9, 8, 9, 8, 9, 8];

it("has no id twice, so that each has one meaning and one heading in the docs", () => {
  const ids = [
    ...catalogue.detectors.flatMap(({ id, aliases = [] }) => [id, ...aliases]),
    ...catalogue.costs.map(({ id }) => id),
  ];
  expect(ids).toEqual([...new Set(ids)]);
});

it("has no cost with an option that every method already has", () => {
  expect(
    catalogue.costs
      .flatMap(({ options }) => Object.keys(options))
      .filter((name) => name in commonOptions),
  ).toEqual([]);
});

it("takes methods and costs by id, by alias or as objects", () => {
  expect(detect(data, { method: "pelt", cost: "l2", penalty: 5 })).toEqual(
    optimal(data, { cost: l2(), penalty: 5 }),
  );
  expect(detect(data, { method: binseg, cost: l2() })).toEqual(binseg(data, { cost: l2() }));
  expect(detect(data, { changes: 1 })).toMatchObject({ method: "optimal", changePoints: [6] });
});

it("hands a cost its own options, and reruns from the options of a result", () => {
  const found = detect(data, { method: "optimal", noise: 0.5 });
  expect(found.options.costOptions.noise).toBe(0.5);
  expect(detect(data, { method: found.method, ...found.options }).objective).toBe(found.objective);
  expect(path(data, { cost: "biweight", cutoff: 2 }).options.costOptions.cutoff).toBe(2);
});

it("suggests a mistyped method or cost", () => {
  expect(() => detect(data, { method: "binsge" })).toThrow(/Did you mean "binseg"/);
  expect(() => detect(data, { cost: "poison" })).toThrow(/Did you mean "poisson"/);
});
