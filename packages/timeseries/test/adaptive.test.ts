import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { midmean } from "../src/adaptive/blocks.js";
import { adaptive } from "../src/index.js";

const random = createRandom(1);
const list = (count, of) => Array.from({ length: count }, (_, row) => of(row));
const wave = (row, period) => Math.sin((2 * Math.PI * row) / period);

function alarmsOn(values, options) {
  const monitor = adaptive({ falseAlarmEvery: 1e6, ...options });
  return values.flatMap((value) => monitor.push(value));
}
const indices = (values, options) => alarmsOn(values, options).map(({ index }) => index);

function autoregression(coefficient) {
  let value = 0;
  return () => (value = coefficient * value + Math.sqrt(1 - coefficient ** 2) * random.normal());
}

const NOISES = [
  ["a long cycle", () => (row) => 10 * wave(row, 288) + random.normal()],
  ["a short cycle", () => (row) => 10 * wave(row, 7) + random.normal()],
  [
    "a cycle with gaps",
    () => (row) => (row % 500 > 470 ? null : 10 * wave(row, 100) + random.normal()),
  ],
  ["autocorrelation", () => autoregression(0.9)],
  ["a drift", () => (row) => 0.2 * row + random.normal()],
  ["spikes", () => () => random.normal() + (random.uniform() < 0.03 ? 50 : 0)],
];

it.each(NOISES)("finds one step among %s", (_, noise) => {
  const next = noise();
  const alarms = alarmsOn(list(3000, (row) => (next(row) ?? NaN) + (row >= 2100 ? 6 : 0)));
  expect(alarms).toHaveLength(1);
  expect(Math.abs(alarms[0].index - 2100)).toBeLessThan(3);
  expect(alarms[0].detectedAt).toBeLessThan(2130);
});

it.each(NOISES)("keeps its promise of false alarms among %s", (_, noise) => {
  expect(alarmsOn(list(20_000, noise()), { falseAlarmEvery: 1000 }).length).toBeLessThanOrEqual(20);
});

it("takes a burst for a spike until it has lasted `minDuration` rows", () => {
  const burst = (rows, at = 300) =>
    list(600, (row) => random.normal() + (row >= at && row < at + rows ? 1000 : 0));
  for (const rows of [1, 2, 3, 5, 7])
    for (const at of [300, 301]) expect(indices(burst(rows, at))).toEqual([]);
  expect(indices(burst(20))).toEqual([300, 320]);
  expect(indices(burst(20), { minDuration: 30 })).toEqual([]);
  expect(indices(burst(300), { minDuration: 30 })).toEqual([300]);
});

it("is not blinded by many steps, nor by an outage", () => {
  const starts = list(12, (i) => 200 + 150 * i + 20 * i * i);
  const level = (row) => 10 * (starts.filter((start) => start <= row).length % 2);
  expect(indices(list(4500, (row) => random.normal() + level(row)))).toEqual(starts);
  const outage = list(
    1000,
    (row) => random.normal() + (row >= 400 && row < 440 ? -500 : row >= 700 ? 6 : 0),
  );
  expect(indices(outage)).toEqual([400, 440, 700]);
});

it("falls silent once it has learnt that steps are the edges of a cycle", () => {
  const shifts = list(3000, (row) => random.normal() + (row % 200 < 80 ? 10 : 0));
  expect(Math.max(...indices(shifts))).toBeLessThan(800);
});

it("raises few alarms on a ramp", () => {
  const alarms = indices(list(4000, (row) => random.normal() + 0.05 * Math.max(0, row - 1000)));
  expect(alarms[0]).toBeGreaterThanOrEqual(990);
  expect(alarms.length).toBeLessThan(5);
});

it("has the midmean that sorting gives", () => {
  for (const count of [4, 8, 16, 128]) {
    const values = random.normals(count).map((value) => Math.round(3 * value));
    const middle = values.toSorted().slice(count / 4, (3 * count) / 4);
    expect(midmean(values)).toBeCloseTo(middle.reduce((a, b) => a + b) / middle.length, 12);
  }
});

it("goes on exactly from a saved state once its memory is full, and refuses a damaged one", () => {
  const values = list(9000, (row) => 10 * wave(row, 288) + random.normal() + (row < 8000 ? 0 : 5));
  const monitor = adaptive({ falseAlarmEvery: 1e6 });
  for (const value of values.slice(0, 7000)) monitor.push(value);
  const stored = JSON.stringify(monitor.save());
  const later = adaptive.restore(JSON.parse(stored));
  expect(values.slice(7000).flatMap((value) => later.push(value))).toEqual(alarmsOn(values));

  for (const field of ["values", "rows", "spreads", "cycle"]) {
    const state = JSON.parse(stored);
    state.columns[0].test[field][1] = null;
    expect(() => adaptive.restore(state)).toThrow(`columns.0.test.${field}`);
  }
});
