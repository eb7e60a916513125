import { timeLabel, toSeries } from "@breakline/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { frameOf } from "../src/draw/frame.js";
import { buildAxis, wholeView } from "../src/model/axis.js";
import { pack, unpack } from "../src/model/pack.js";
import { breakAtGaps } from "../src/model/thin.js";
import { inOneZone } from "../src/model/zone.js";
import { aroundMark } from "../src/viewer/navigation.js";
import { steps } from "./sample.js";

const DAY = 86_400_000;
const dated = (labels) => toSeries(labels.map((date, value) => ({ date, value })));
const axisOf = (days) =>
  buildAxis({
    rows: days.length,
    time: { isDate: true, values: Float64Array.from(days, (day) => day * DAY) },
  });

test("packing gives back every double, and stores a shared array once", () => {
  const decimal = fc.tuple(fc.integer(), fc.nat(9)).map(([whole, places]) => whole / 10 ** places);
  const lists = [fc.double(), fc.oneof(decimal, fc.constant(NaN)), fc.maxSafeInteger()].map(
    (each) => fc.array(each),
  );
  fc.assert(
    fc.property(fc.oneof(...lists), (list) => {
      const values = Float64Array.from(list, (value) => value + 0);
      const back = unpack(pack({ text: "é</script>", values, again: values }));
      expect(back).toEqual({ text: "é</script>", values, again: values });
      expect(back.again).toBe(back.values);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a fortnight with no rows is a gap, and a weekend is not", () => {
  const weekdays = Array.from({ length: 70 }, (_, day) => day).filter((day) => day % 7 < 5);
  expect(axisOf(weekdays).gaps).toEqual([]);
  expect(axisOf(weekdays.filter((day) => day < 21 || day >= 35)).gaps).toEqual([
    18 * DAY,
    35 * DAY,
  ]);
});

test("a stretch that was sampled less often is no row of gaps", () => {
  const days = Array.from({ length: 420 }, (_, row) => (row < 20 ? 30 * row : 580 + row));
  expect(axisOf(days).gaps).toEqual([]);
});

test("rows that share a time stand side by side, and times out of order give way to rows", () => {
  expect([...axisOf([0, 0, 1, 1]).positions]).toEqual([0, DAY / 2, DAY, 1.5 * DAY]);
  expect(axisOf([0, 2, 1]).scale).toBe("row");
});

test("a line is cut at the edges of a gap, and nothing is drawn inside", () => {
  const { xs, ys } = breakAtGaps([0, 5, 10], [0, 50, 100], [4, 6]);
  expect([xs.map(Math.round), ys]).toEqual([
    [0, 4, 4, 6, 10],
    [0, 40, null, 60, 100],
  ]);
});

test.each([
  [["2024-03-01T22:35+09:00", "2024-03-01T22:36+09:00"], "UTC+09:00", "2024-03-01 22:36"],
  [["2024-03-31T01:59+01:00", "2024-03-31T03:00+02:00"], "UTC", "2024-03-31 01:00"],
  [["2024-03-01T10:00:00-03:30", "2024-03-01T10:00:01-03:30"], "UTC-03:30", "2024-03-01 10:00:01"],
  [["2024-03-01", "2024-03-02"], undefined, "2024-03-02"],
])("%j is shown in %s", (labels, name, second) => {
  const { shown, zone } = inOneZone(dated(labels));
  expect([zone, timeLabel(shown, 1)]).toEqual([name, second]);
});

test("one wild value is left off the scale, but a short excursion is not", () => {
  const axis = buildAxis({ rows: 5000 });
  const frameWith = (count) => {
    const ys = steps(5000).fill(1e6, 100, 100 + count);
    const track = { kind: "lines", height: 200, column: 0, lines: [{ xs: axis.positions, ys }] };
    return frameOf(track, wholeView(axis), 900);
  };
  expect(frameWith(1).wild).toEqual([[100, 1e6]]);
  expect(frameWith(1).range[1]).toBeLessThan(25);
  expect(frameWith(30).range[1]).toBeGreaterThan(1e6);
});

test("a change is in the middle of its view, also near an end", () => {
  const marks = [2.5, 499.5, 529.5, 997.5].map((x) => ({ x }));
  marks.forEach(({ x }, place) => {
    const [from, to] = aroundMark(buildAxis({ rows: 1000 }), marks, place);
    expect((from + to) / 2).toBe(x);
    expect(to - from).toBeLessThan(100);
  });
});
