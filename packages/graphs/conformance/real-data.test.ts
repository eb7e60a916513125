import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { dynamicGgm, vbTvgm } from "../src/index.js";

const stocks = readRealData("weekly_stocks/weekly_stocks.csv");
const columns = ["C", "BAC", "JPM", "WFC", "RY", "TD", "BMO", "GS", "MS"];
const names = ({ from, to }) => `${columns[from]} ${columns[to]}`;

// The weeks run from 2001: 335 is the summer of 2007, 370 the spring of 2008, and 470 the end of 2009.
it.each([
  ["default", 335],
  ["paper", 370],
])("dynamic-ggm (%s) gives the crisis a segment of its own, the most volatile", (preset, first) => {
  const { segments } = dynamicGgm(stocks, { columns, sweeps: 150, preset });
  const wildest = segments.reduce((a, b) => (b.parameters.sd[0] > a.parameters.sd[0] ? b : a));
  expect(wildest.start).toBeGreaterThan(first);
  expect(wildest.end).toBeLessThan(470);
});

it("vb-tvgm links the two investment banks, and the Canadian banks, in every segment", () => {
  for (const { edges } of vbTvgm(stocks, { columns }).details.graphs) {
    expect(edges.map(names)).toEqual(expect.arrayContaining(["GS MS", "RY TD"]));
  }
});
