import { readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { breakline, scratch, stepCsv } from "./breakline.js";

const FOLDER = path.join(import.meta.dirname, "../../../packages/io/test/fixtures/exports");
const DAY = "2022-03-21";
const LANDS = Array.from({ length: 12 }, (_, i) => `Land ${i}`);

/** Each file has one step, at index 20: its time, the columns to analyse, and any warning due. */
const EXPORTS = {
  "wide-years.csv": ["1992", LANDS, "transposed"],
  "constant-date-as-time.csv": ["1992", ["OBS_VALUE"]],
  "date-parts.csv": [DAY, ["T2M"]],
  "less-than.csv": [DAY, ["kettle: (Worldwide)", "gizmo: (Worldwide)"], "bounded-values"],
  "unit-suffix.csv": [`${DAY} 08:00:00`, ["cpu", "latency"]],
  "durations.csv": [DAY, ["Users", "Avg. Session Duration"]],
  "missing-marks.csv": ["1992", ["J-D", "D-N"]],
  "value-flags.tsv": ["1992", ["XX"], "value-flags"],
  "multirow-header.csv": [DAY, ["Close", "Volume"]],
  "pandas-numeric-header.csv": [undefined, ["0"], "numbered-header"],
  "parquet-period.parquet": [DAY, ["v"]],
  "parquet-time-of-day.parquet": [`${DAY} 09:20:00`, ["v"]],
  "parquet-zone.parquet": [`${DAY} 00:00:00+09:00`, ["v"]],
  "parquet-pandas-index.parquet": [undefined, ["v"]],
  "json-epoch-before-1973.json": ["1970-01-01", ["v"]],
  "json-split-index.json": [DAY, ["v", "w"]],
  "json-nested-table.json": ["2024-03-01T10:20:00Z", ["value"]],
  "second-table.csv": ["20", ["Users"], "later-tables"],
  "quoted-thousands.csv": [DAY, ["Users"]],
  "npy.npy": [undefined, ["value"]],
  "xlsx-chart-sheet.xlsx": [DAY, ["v"]],
  "xlsx-hidden-sheet.xlsx": [DAY, ["v"]],
  "xlsx-1904-true.xlsx": [DAY, ["v"]],
  "xlsx-no-cell-refs.xlsx": [DAY, ["v"]],
};

const detect = (name, ...flags) =>
  breakline(["detect", path.join(FOLDER, name), "--format", "json", ...flags]);
const places = ({ changes }) =>
  changes.filter(({ tentative }) => !tentative).map(({ index, time }) => [index, time]);

test.each(readdirSync(FOLDER).filter((name) => name !== "stacked-groups.csv"))(
  "%s gives its one step with no flags",
  async (name) => {
    const [time, columns, warning] = EXPORTS[name];
    const detection = JSON.parse((await detect(name)).stdout);
    expect([detection.rows, detection.columns, places(detection)]).toEqual([
      48,
      columns,
      [[20, time]],
    ]);
    if (warning) expect(detection.warnings.map(({ code }) => code)).toContain(warning);
  },
);

test("stacked-groups.csv names the flag that gives each group its step", async () => {
  expect(await detect("stacked-groups.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('batch --group-by "Entity"'),
  });
  const { stdout } = await detect("stacked-groups.csv", "--group-by", "Entity");
  expect(JSON.parse(stdout).map(places)).toEqual(new Array(3).fill([[20, "1992"]]));
});

test("a batch passes over the markers in a folder", async () => {
  const at = scratch({
    "part-0.csv": stepCsv(),
    _SUCCESS: "",
    "part-0.csv.crc": "crc",
    "~$a.xlsx": "lock",
  });
  for (const files of [[at()], [at("part-0.csv"), at("_SUCCESS")]]) {
    const { stdout } = await breakline(["batch", ...files]);
    expect(JSON.parse(stdout)).toMatchObject({ series: at("part-0.csv"), changePoints: [20] });
  }
});
