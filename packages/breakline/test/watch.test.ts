import { readFileSync } from "node:fs";
import { createRandom } from "@breakline/core-stats";
import { describe, expect, it } from "vitest";
import { monitors, restoreWatch, restoreWatchGroups, watch, watchGroups } from "../src/index.js";

const stepped = Array.from(
  createRandom(1).normals(600),
  (value, row) => 10 + value + (row >= 200 && row < 400 ? 6 : 0),
);
const feed = (monitor, rows) => rows.flatMap((row) => monitor.push(row, `t${monitor.rows}`));
const indices = (alarms) => alarms.map(({ index }) => index);

describe.each(monitors.map(({ id }) => id))("%s", (method) => {
  // `adaptive` waits to tell a step from a spike, keeps rows to learn from, and allows for drift.
  const [wait, filling, small] = method === "adaptive" ? [7, 6000, 1.5] : [0, 200, 0.7];
  const start = () => watch({ method, falseAlarmEvery: 1e6 });

  it("confirms each step soon after it, with its label and size", () => {
    const alarms = feed(start(), stepped);
    expect(alarms).toMatchObject([
      { status: "confirmed", index: 200, time: "t200" },
      { index: 400 },
    ]);
    for (const { index, detectedAt } of alarms) expect(detectedAt - index).toBeLessThan(wait + 5);
    expect(Math.abs(alarms[0].sizes[0].before - 10)).toBeLessThan(0.3);
    expect(Math.abs(alarms[0].sizes[0].after - 16)).toBeLessThan(3);
  });

  it.each([1e300, 1e-300])("gives the same alarms in units of %d", (unit) => {
    expect(
      indices(
        feed(
          start(),
          stepped.map((value) => value * unit),
        ),
      ),
    ).toEqual([200, 400]);
  });

  it("calls a small step provisional before it confirms it", () => {
    const monitor = start();
    const statuses = Array.from(createRandom(2).normals(900)).flatMap((value, row) =>
      [...monitor.push(value + (row >= 500 ? small : 0)), ...monitor.provisional()].map(
        ({ status }) => status,
      ),
    );
    expect(statuses.slice(statuses.indexOf("confirmed") - 1)).toEqual(["provisional", "confirmed"]);
  });

  it("goes on from a saved state, at any row, exactly as if it had never stopped", () => {
    const rows = stepped.map((value, row) => ({
      a: value,
      b: row % 7 === 0 ? null : stepped[599 - row],
    }));
    let monitor = start();
    const alarms = rows.flatMap((row) =>
      feed((monitor = restoreWatch(JSON.parse(JSON.stringify(monitor.save())))), [row]),
    );
    expect(alarms).toEqual(feed(start(), rows));
    expect(alarms).toHaveLength(4);
  });

  it("opens a stored state of format 1", () => {
    const stored = JSON.parse(
      readFileSync(new URL(`fixtures/${method}-state-1.json`, import.meta.url), "utf8"),
    );
    const monitor = restoreWatch(stored);
    expect(monitor.save()).toEqual(stored);
    expect(indices(feed(monitor, stepped.slice(monitor.rows)))).toEqual([200, 400]);
  });

  it("is silent on constant and on rounded rows, and finds a noiseless step", () => {
    expect(indices(feed(start(), [...Array(100).fill(3), ...Array(30).fill(4)]))).toEqual([100]);
    expect(feed(start(), stepped.slice(0, 200).map(Math.round))).toEqual([]);
  });

  it("holds no more after 20,000 more rows than a few times what it held", () => {
    const monitor = start();
    const random = createRandom(3);
    const sizes = [filling, 20_000].map(
      (count) => (feed(monitor, [...random.normals(count)]), JSON.stringify(monitor.save()).length),
    );
    expect(sizes[1]).toBeLessThan((method === "adaptive" ? 1.5 : 4) * sizes[0]);
  });
});

it("refuses a bad row by name, and loses nothing", () => {
  const monitor = watch();
  monitor.push({ a: 1, b: 2 });
  const before = monitor.save();
  expect(() => monitor.push({ a: 1, b: "x" })).toThrow('Row 1 of column "b" holds "x"');
  expect(() => monitor.push({ c: 1 })).toThrow('has a column "c"');
  expect(() => monitor.push([1, Infinity])).toThrow("not a finite number");
  expect(() => monitor.push(1)).toThrow("has 1 values, but the monitor watches 2");
  expect(monitor.save()).toEqual(before);
});

it("refuses a state that is damaged or from a later format", () => {
  const monitor = watch({ method: "focus" });
  monitor.push(1);
  const state = monitor.save();
  expect(() => restoreWatch({ ...state, stateVersion: 2 })).toThrow('"stateVersion"');
  expect(() => restoreWatch({ ...state, columns: [{ ...state.columns[0], test: {} }] })).toThrow(
    "columns.0.test.count",
  );
  expect(() => monitors[2].restore(state)).toThrow("saved by the monitor focus");
});

it("is adaptive by default, unless it is given an option of focus", () => {
  expect([watch(), watch({ noise: 2 })].map((monitor) => monitor.save().method)).toEqual([
    "adaptive",
    "focus",
  ]);
});

it("watches each series of a stream as if it were alone, across a saved state", () => {
  const series = { up: stepped, flat: stepped.map((_, row) => stepped[row % 200]) };
  let monitor = watchGroups();
  const alarms = stepped.flatMap((_, row) => {
    if (row === 203) monitor = restoreWatchGroups(JSON.parse(JSON.stringify(monitor.save())));
    return Object.keys(series).flatMap((name) => monitor.push(name, series[name][row], `t${row}`));
  });
  expect(alarms).toEqual(feed(watch(), stepped).map((alarm) => ({ ...alarm, series: "up" })));
  expect([alarms.length, monitor.rows]).toEqual([2, 1200]);
  expect(() => restoreWatchGroups(watch().save())).toThrow('"groups"');
});

it("opens a stored state of many series, of format 1", () => {
  const stored = JSON.parse(
    readFileSync(new URL("fixtures/groups-state-1.json", import.meta.url), "utf8"),
  );
  expect(restoreWatchGroups(stored).save()).toEqual(stored);
});

/** Each copy of `value` with one entry made null or text, or one list cut short, and its path. */
function* damaged(value, path = []) {
  if (Array.isArray(value) && value.length > 0) yield [value.slice(1), path];
  if (typeof value === "number") yield* [null, "1"].map((other) => [other, path]);
  if (typeof value !== "object" || value === null) return;
  for (const key of Object.keys(value)) {
    for (const [part, at] of damaged(value[key], [...path, key]))
      yield [Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: part }), at];
  }
}

it.each(["focus", "bocpd"].flatMap((method) => [5, 40].map((rows) => [method, rows])))(
  "refuses any one damage to a state of %s after %i rows",
  (method, rows) => {
    const monitor = watch({ method });
    for (let row = 0; row < rows; row++) monitor.push(Math.sin(row * row), `t${row}`);
    const state = monitor.save();
    const accepted = [...damaged(state)].filter(([copy]) => {
      try {
        return restoreWatch(copy);
      } catch (error) {
        expect(error.name).toBe("BreaklineError");
        return false;
      }
    });
    expect(accepted.map(([, path]) => path.join("."))).toEqual([]);
  },
);

it.each(monitors.map(({ id }) => id))(
  "takes every state that %s saves, through ties, gaps and alarms",
  (method) => {
    const monitor = watch({ method });
    for (let row = 0; row < 300; row++) {
      const noise = row < 30 || row % 100 > 80 ? 0 : Math.sin(row * row);
      monitor.push([
        row % 7 === 3 ? null : noise + 50 * Math.floor(row / 100),
        row < 60 ? null : 1e200 * (row % 50),
      ]);
      const state = JSON.parse(JSON.stringify(monitor.save()));
      expect(restoreWatch(state).save()).toEqual(state);
    }
  },
);
