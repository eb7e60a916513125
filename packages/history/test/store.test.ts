import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { acceptancesFile, readAcceptances, readHistory, recordRuns } from "../src/files/index.js";
import { formatRun, metricsOfRuns, parseHistory } from "../src/index.js";

const run = (commit, value = 1, time = undefined) => ({
  commit,
  time,
  results: [{ name: 'é {"historyVersion":', value }],
});
const commitsIn = (file) => readHistory(file).runs.map(({ commit }) => commit);

function emptyFile() {
  const folder = mkdtempSync(path.join(tmpdir(), "breakline-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return path.join(folder, "h.jsonl");
}

it("opens the files of format 1, whole", () => {
  const file = path.join(import.meta.dirname, "fixtures/history-1.jsonl");
  expect(readHistory(file).runs.map(formatRun).join("")).toBe(readFileSync(file, "utf8"));
  expect(readAcceptances(acceptancesFile(file)).accepted).toEqual([
    { series: "parse", commit: "1f0c6a2", reason: "It validates now.", through: "77aa001" },
  ]);
});

it("adds a run once, but keeps a second measurement of its commit", () => {
  const file = emptyFile();
  expect(recordRuns(file, [run("a"), run("a")])).toHaveLength(1);
  expect(recordRuns(file, [run("a"), run("a", 2), run("b")])).toHaveLength(2);
  expect(commitsIn(file)).toEqual(["a", "a", "b"]);
});

it("reads a run once that two writers both added", () => {
  expect(parseHistory(formatRun(run("a")).repeat(2)).runs).toHaveLength(1);
});

it("loses nothing wherever a writer is cut off", () => {
  const file = emptyFile();
  const [first, torn, next] = ["a", "b", "c"].map((commit) => Buffer.from(formatRun(run(commit))));
  for (let cut = 1; cut < torn.length - 1; cut++) {
    writeFileSync(file, Buffer.concat([first, torn.subarray(0, cut)]));
    recordRuns(file, [run("b")]);
    expect(commitsIn(file)).toEqual(["a", "b"]);
    // A writer that looked at the file before the other was cut off.
    writeFileSync(file, Buffer.concat([first, torn.subarray(0, cut), next]));
    expect(commitsIn(file)).toEqual(["a", "c"]);
    expect(readHistory(file).warnings).toHaveLength(1);
  }
});

it.each([
  ['{"historyVersion":2,"results":[]}\n', /historyVersion 2, but this release reads 1/],
  ["<<<<<<< HEAD\n", /Line 1 .* merge conflict/],
  ["date,ms\n", /Line 1 is not JSON/],
  ['{"results":[]}\n', /not part of a history/],
  ['{"historyVersion":1,"results":[{"name":"a","value":null}]}\n', /not a valid run/],
])("leaves %j as it is", (text, message) => {
  const file = emptyFile();
  writeFileSync(file, text);
  expect(() => recordRuns(file, [run("a")])).toThrow(message);
  expect(readFileSync(file, "utf8")).toBe(text);
});

it("orders runs by time, whatever a merge did to the lines", () => {
  const [metric] = metricsOfRuns([
    run("b", 2, "2024-01-02"),
    run("c", 3),
    run("a", 1, "2024-01-01"),
  ]);
  expect(Array.from(metric.values)).toEqual([1, 2, 3]);
});
