import { readRealData } from "@breakline/reference";
import { expect, it } from "vitest";
import { dynamicGgm, vbTvgm } from "../src/index.js";

const stocks = readRealData("weekly_stocks/weekly_stocks.csv");
const columns = ["C", "BAC", "JPM", "WFC", "RY", "TD", "BMO", "GS", "MS"];
const names = ({ from, to }) => `${columns[from]} ${columns[to]}`;

it("dynamic-ggm gives the crisis of 2008 a segment of its own, the most volatile", () => {
  const { segments } = dynamicGgm(stocks, { columns, sweeps: 150 });
  const wildest = segments.reduce((a, b) => (b.parameters.sd[0] > a.parameters.sd[0] ? b : a));
  // The weeks run from 2001, so these are the spring of 2008 to the end of 2009.
  expect(wildest.start).toBeGreaterThan(370);
  expect(wildest.end).toBeLessThan(470);
});

it("vb-tvgm links the two investment banks, and the Canadian banks, in every segment", () => {
  for (const { edges } of vbTvgm(stocks, { columns }).details.graphs) {
    expect(edges.map(names)).toEqual(expect.arrayContaining(["GS MS", "RY TD"]));
  }
});
