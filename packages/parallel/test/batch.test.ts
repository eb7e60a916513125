import {
  appendFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { toSeries } from "@breakline/core";
import { expect, it, onTestFinished } from "vitest";
import { adjustPValues } from "../src/batch/false-discovery.js";
import { localExecutor, runBatch } from "../src/index.js";
import { findCoincidences, placeChange } from "../src/internal.js";
import { decodeJob, encodeJob } from "../src/queue/job-format.js";
import { detect } from "./plugin.js";

const items = (values) =>
  values.map((value, i) => ({ name: `s${i}`, series: toSeries([value, 0]) }));

async function lines(list, settings) {
  const found = [];
  await runBatch(list, { ...settings, onLine: (line) => found.push(JSON.parse(line)) });
  return found;
}

/** Runs in this thread, finishing out of order, and breaks down after `most` jobs. */
function countingExecutor(most = Infinity) {
  const executor = {
    capacity: 3,
    started: 0,
    async run({ series, options }) {
      if (++executor.started > most) throw new Error("interrupted");
      await new Promise((resolve) => setTimeout(resolve, executor.started % 3));
      return detect(series, options);
    },
  };
  return executor;
}

it("a series that fails, cannot be read or kills its thread stops no other", async () => {
  const executor = localExecutor({
    modules: [new URL("plugin.js", import.meta.url).href],
    threads: 2,
  });
  onTestFinished(executor.close);
  const found = await lines(
    [...items([0.5, -1, -2, 0.1, 1]), { name: "unread", error: new Error("no file") }],
    { executor },
  );
  expect(
    found.map(({ series, changes, error }) => [series, changes?.length ?? error.message]),
  ).toEqual([
    ["s0", 1],
    ["s1", "refused"],
    ["s2", expect.stringContaining("exited")],
    ["s3", 1],
    ["s4", 0],
    ["unread", "no file"],
  ]);
});

it("resumes after an interruption, redoing only what is unfinished or has changed", async () => {
  const folder = mkdtempSync(path.join(tmpdir(), "breakline-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const out = path.join(folder, "results.jsonl");
  const values = Array.from({ length: 20 }, (_, i) => i / 20);
  await expect(
    runBatch(items(values), { executor: { ...countingExecutor(12), capacity: 1 }, out }),
  ).rejects.toThrow("interrupted");
  expect(existsSync(out)).toBe(false);
  appendFileSync(`${out}.partial`, '0123456789abcdef0123456789abcdef\t{"cut sho');

  values[3] = 0.99;
  const executor = countingExecutor();
  expect((await runBatch(items(values), { executor, out })).resumed).toBe(11);
  expect(executor.started).toBe(9);
  const whole = await lines(items(values), { executor });
  expect(readFileSync(out, "utf8")).toBe(whole.map((line) => `${JSON.stringify(line)}\n`).join(""));
  expect(readdirSync(folder)).toEqual(["results.jsonl"]);
});

it("reads no further ahead than the executor holds", async () => {
  let [read, finished, furthest] = [0, 0, 0];
  function* source() {
    for (const item of items(Array(50).fill(0.5)))
      yield ((furthest = Math.max(furthest, ++read - finished)), item);
  }
  await runBatch(source(), { executor: countingExecutor(), onResult: () => finished++ });
  expect(furthest).toBe(3);
});

it("adjusts p-values as R's p.adjust does, and marks the series that pass", async () => {
  const expected = [0.05, 0.05, 0.05, 0.005, 1];
  expect(adjustPValues([0.03, 0.04, undefined, 0.025, 0.001, 1]).filter(Boolean)).toEqual(
    expected.map((value) => expect.closeTo(value, 12)),
  );
  const found = await lines(items([0.03, 0.001, 1]), { executor: countingExecutor(), fdr: 0.04 });
  expect(found.map(({ significant }) => significant)).toEqual([false, true, false]);
});

it("groups changes by their time, allowing for their intervals", () => {
  const place = (name, firstYear, index, interval) => {
    const series = toSeries({
      year: Array.from({ length: 50 }, (_, i) => firstYear + i),
      x: Array(50).fill(0),
    });
    return placeChange(name, series, { index, interval, time: String(firstYear + index) });
  };
  const changes = [
    place("a", 1950, 30),
    place("b", 1970, 10),
    place("c", 1950, 34, [29, 36]),
    place("d", 1950, 10),
    place("e", 1950, 34),
  ];
  expect(findCoincidences(changes)).toEqual([{ label: "1980", series: ["a", "b", "c"] }]);
});

it("a job survives JSON exactly, and a damaged one is refused by field", () => {
  const series = toSeries({
    date: ["2020-01-01", "2020-01-02"],
    x: [NaN, 1e-300],
    kind: ["a", "b"],
  });
  const job = JSON.parse(JSON.stringify(encodeJob({ series, options: { method: "auto" } })));
  expect(decodeJob(job).series).toEqual(series);
  expect(() => decodeJob({ ...job, version: 2 })).toThrow('"version"');
  expect(() => decodeJob({ ...job, options: { method: {} } })).toThrow('"options.method"');
  expect(() =>
    decodeJob({ ...job, series: { rows: 1, columns: [{ name: "x", values: "AAAA" }] } }),
  ).toThrow("series.columns.0.values");
});
