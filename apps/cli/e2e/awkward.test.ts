import { parseDetection } from "@breakline/core";
import { catalogue } from "breakline";
import { describe, expect, it } from "vitest";
import { breakline, scratch } from "../test/breakline.js";

const noise = (row, column) => Math.sin((row + 1) ** 2 * (column + 1.3));
const stepped = (row, column) => 2 + noise(row, column) + (row < 40 ? 0 : 4);

function table(rows, columns, cell) {
  const line = (value) => Array.from({ length: columns }, (_, column) => value(column)).join(",");
  const body = Array.from({ length: rows }, (_, row) => line((column) => cell(row, column)));
  return [line((column) => `c${column}`), ...body].join("\n");
}

const INPUTS = {
  "3 rows": table(3, 3, stepped),
  "only constant columns": table(80, 3, () => 1),
  "one constant column": table(80, 3, (row, column) => (column === 1 ? 1 : stepped(row, column))),
  "identical columns": table(80, 3, (row) => stepped(row, 0)),
  "a step with no noise": table(80, 3, (row, column) => (row < 40 ? 0 : column + 1)),
  "missing cells": table(80, 3, (row, column) => (row % 11 === column ? "" : stepped(row, column))),
  "values near 1e300": table(80, 3, (row, column) => 1e300 * stepped(row, column)),
  "values near 1e-300": table(80, 3, (row, column) => 1e-300 * stepped(row, column)),
  "one value of 1e300": table(80, 3, (row, column) =>
    row === 20 && column === 0 ? 1e300 : stepped(row, column),
  ),
  "more columns than rows": table(14, 24, (row, column) => stepped(6 * row, column)),
};

const withResponse = (flags, isNeeded) => (isNeeded ? `${flags} --response c0` : flags);
const CHOICES = [
  ...catalogue.detectors.map(({ id, input }) =>
    withResponse(`--method ${id}`, input.response === "required"),
  ),
  ...catalogue.costs.map(({ id, usesResponse }) => withResponse(`--cost ${id}`, usesResponse)),
];

/** A method for one column is given the first, so that it meets the data and not just its limit. */
async function detect(flags, stdin) {
  const result = await breakline(`detect - ${flags} --threads 1`, { stdin });
  const wantsFewer = result.code === 2 && result.stderr.includes("--columns");
  return wantsFewer ? breakline(`detect - ${flags} --threads 1 --columns c0`, { stdin }) : result;
}

describe.each(CHOICES)("%s", (flags) => {
  it.each(Object.keys(INPUTS))("answers, or says why not, on %s", async (name) => {
    const at = scratch();
    const outputs = `--format json --report ${at("report.html")}`;
    const { code, stdout, stderr } = await detect(`${flags} ${outputs}`, INPUTS[name]);
    expect(stderr).not.toMatch(/NaN|undefined|\n +at /);
    if (code !== 0)
      return expect([code, stderr]).toEqual([2, expect.stringMatching(/error: .{20}/)]);
    // JSON has null in the place of NaN, and the schema refuses that in a change.
    const { segments, details } = parseDetection(JSON.parse(stdout));
    expect(details.explanation ?? "").not.toMatch(/NaN|undefined/);
    for (const { parameters } of segments) expect(parameters.mean ?? []).not.toContain(null);
  });
});
