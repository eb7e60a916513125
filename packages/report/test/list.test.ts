import { expect, test } from "vitest";
import { htmlOverview, SeriesList } from "../src/index.js";
import { FIRST_QUERY, select } from "../src/list/entries.js";
import { sparkline } from "../src/text/index.js";
import { detectionOf } from "./sample.js";

/** The line of a series that holds each level for ten rows, where lower is better. */
function lineOf(name, levels, commits) {
  const data = levels.flatMap((level) => Array(10).fill(level));
  const changes = levels.slice(1).map((_, i) => ({ index: 10 * (i + 1), pValue: 0 }));
  const detection = detectionOf(data, {
    changes,
    parameters: levels.map((level) => ({ mean: [level] })),
  });
  const remark = (_, { rises }) => ({ direction: rises ? "worse" : "better" });
  return new SeriesList().add({ name, data, detection, commits, remark });
}

test.each([
  [[100, 50, 70], "worse"],
  [[100, 150, 140], "worse"],
  [[100, 150, 101], "better"],
  [[100, 50], "better"],
  [[100], "steady"],
])("the levels %j are listed as %s", (levels, group) => {
  expect(lineOf("a", levels).group).toBe(group);
});

test("regressions rank by how much worse they got, and a commit can be searched for", () => {
  const commits = Array.from({ length: 30 }, (_, row) => `${row}abc`.padEnd(40, "f"));
  const all = [lineOf("small", [100, 10, 11]), lineOf("large", [100, 140, 141], commits)];
  expect(select(all, FIRST_QUERY)).toEqual([1, 0]);
  expect(select(all, { ...FIRST_QUERY, search: "20ABC" })).toEqual([1]);
  expect(all[1].changes.map(({ when, by }) => [when, by])).toEqual([
    ["10abcfffffff", "+40%"],
    ["20abcfffffff", "+0.714%"],
  ]);
});

test("a sparkline draws a step as a step wherever it falls, and keeps a spike", () => {
  const drawn = (values) => [...sparkline(values, []).heights].filter(Number.isFinite);
  for (let at = 100; at < 140; at++) {
    const heights = drawn(new Float64Array(1000).fill(1, 0, at));
    expect(heights).toEqual(heights.toSorted().reverse());
    expect(drawn(new Float64Array(1000).fill(1, at, at + 1))).toContain(1);
  }
});

test("an overview is a page of tables with pictures", () => {
  const rows = [["<i>", sparkline(Float64Array.of(1, 2), [1])]];
  const tables = [{ title: "t", header: ["a", "b"], rows, omitted: 2 }];
  expect(htmlOverview({ title: "x", subtitle: "", tables })).toMatch(
    /&#60;i&#62;.*<polyline.*And 2 more/s,
  );
});
