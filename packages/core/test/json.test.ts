import { expect, it } from "vitest";
import { toJson } from "../src/internal.js";

it("toJson treats a typed array as it does a list of the same numbers", () => {
  const numbers = [1.5, -0, NaN, Infinity, -Infinity, 2];
  expect(toJson(Float64Array.from(numbers))).toStrictEqual([1.5, 0, null, null, null, 2]);
  expect(toJson(numbers)).toStrictEqual([1.5, 0, null, null, null, 2]);
});
