import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { explain } from "../src/index.js";

it("finds that the seat belt law cut drivers' deaths and injuries by about a fifth", () => {
  const data = readRealData("textbook/seatbelts.csv");
  const { effect } = explain(data, { at: "1983-02", columns: ["drivers"] });
  expect(effect.pValue).toBeLessThan(0.001);
  expect(Math.abs(effect.relative + 0.2)).toBeLessThan(0.03);
});
