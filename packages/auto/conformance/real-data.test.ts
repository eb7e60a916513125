import { readFileSync } from "node:fs";
import { realDataPath } from "@breakline/reference";
import { expect, it } from "vitest";
import { auto } from "../src/index.js";

function read(file, name) {
  const [header, ...lines] = readFileSync(realDataPath(file), "utf8").trim().split(/\r?\n/);
  const position = name ? header.split(",").indexOf(name) : -1;
  return lines.map((line) => Number(line.split(",").at(position)));
}

it.each([
  ["nile", "flow", [28]],
  ["realint", "rate", [47, 79]],
  ["boston-homicide", "homicides", [55]],
  ["coal", "disasters", [41]],
  ["coal-intervals", "days", [124]],
  ["grossarl", "fraction", [122]],
  ["lai2005fig3", "logratio", [538]],
  ["lai2005fig4", "logratio", [81, 85, 89, 96, 123, 133]],
  ["seatbelts", "drivers", [169]],
])("%s has the changes that R finds", (file, name, expected) => {
  const { changePoints } = auto(read(`textbook/${file}.csv`, name));
  expect(changePoints).toEqual(expect.arrayContaining(expected));
  expect(changePoints.length).toBeLessThanOrEqual(expected.length + 2);
});

it("the oil price crashes in 2008 and in 2014", () => {
  const { changePoints } = auto(read("tcpd/brent_spot.csv"));
  for (const crash of [225, 379]) {
    expect(changePoints.some((index) => Math.abs(index - crash) <= 6)).toBe(true);
  }
});

it("a machine's wandering temperature gets tens of changes, not hundreds", () => {
  expect(auto(read("nab/machine_temperature_system_failure.csv")).changes.length).toBeLessThan(40);
});

it("a seasonal latency has its one step, and a late slow-down its own row", () => {
  expect(auto(read("../cases/gate/seasonal.csv")).changePoints).toEqual([3500]);
  const values = read("../cases/gate/blame.csv");
  const { changes } = auto(values);
  expect(changes).toMatchObject([{ index: 100, sizes: [{ parameter: "mean" }] }]);
  expect(changes[0].sizes[0].after / (values[100] + values[101] + values[102])).toBeCloseTo(
    1 / 3,
    6,
  );
});

it("levels stay within the data's range across long gaps in time", () => {
  const path = realDataPath("../cases/gate/fib20.csv");
  const rows = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(","));
  const { changes } = auto(
    rows.map(([at, , ops]) => ({ at: new Date(at), ops: Number(ops) })),
    { time: "at" },
  );
  const levels = changes.flatMap(({ sizes }) =>
    sizes.filter(({ parameter }) => parameter === "mean"),
  );
  expect(levels.length).toBeGreaterThan(0);
  for (const { before, after } of levels) {
    expect(Math.min(before, after)).toBeGreaterThan(291);
    expect(Math.max(before, after)).toBeLessThan(682);
  }
});
