import { readRealData } from "@breakline/reference";
import { optimal } from "@breakline/search";
import { toSeries } from "@breakline/core";
import { expect, it } from "vitest";
import { linear } from "../src/index.js";

const table = readRealData("uk_seatbelts/uk_seatbelts.csv");
const yearly = (name) => table[name].slice(12).map((value, row) => value - table[name][row]);
const data = Object.fromEntries(
  ["drivers", "kms", "PetrolPrice", "law"].map((name) => [name, yearly(name)]),
);
const cost = linear({ intercept: false });

it("finds the road deaths' change of spring 1974, within a month of Li and Zhang's", () => {
  const { changePoints } = optimal(data, { response: "drivers", cost, penalty: "bic" });
  expect(changePoints.map((index) => table.month[index + 12])).toEqual(["1974-05"]);
});

it("finds the month of the seat belt law once no covariate explains it", () => {
  const columns = ["kms", "PetrolPrice"];
  const { changePoints } = optimal(data, { response: "drivers", columns, cost, penalty: "bic" });
  expect(changePoints.map((index) => table.month[index + 12])).toEqual(["1974-05", "1983-02"]);
});

it("shows that their second change, of late 1982, does not pay BIC's price and is not the best second change", () => {
  const { rows, columns } = toSeries(data);
  const { evaluate, penaltyScale } = cost.prepare({
    rows,
    response: [columns[0]],
    columns: columns.slice(1),
  });
  const gain = (evaluate(50, rows) - evaluate(50, 153) - evaluate(153, rows)) / penaltyScale;
  expect(gain).toBeLessThan(4 * Math.log(rows));
  const published = evaluate(0, 50) + evaluate(50, 153) + evaluate(153, rows);
  expect(optimal(data, { response: "drivers", cost, changes: 2 }).objective).toBeLessThan(
    published,
  );
});
