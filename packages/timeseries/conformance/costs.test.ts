import { readRealData } from "@breakline/reference";
import { optimal } from "@breakline/search";
import { expect, it } from "vitest";
import { ar, garch } from "../src/index.js";

it("the volatility of bitcoin changes on 23 December 2016, as Li and Zhang found", () => {
  const { date, price } = readRealData("bitcoin/bitcoin.csv");
  const data = { date: date.slice(599, 900), price: price.slice(599, 900) };
  const { changes } = optimal(data, { cost: garch(), transform: "log-returns", penalty: "bic" });
  expect(changes.map(({ time }) => time)).toEqual(["2016-12-23"]);
});

it("yearly differences of driver casualties change where fastcpd's own tests say", () => {
  const { drivers } = readRealData("uk_seatbelts/uk_seatbelts.csv");
  const yearly = drivers.slice(12).map((count, month) => count - drivers[month]);
  const cost = ar({ order: 1, intercept: false });
  expect(optimal(yearly, { cost, penalty: "bic" }).changePoints).toEqual([71, 158]);
});
