import path from "node:path";
import { basadCp, nose, soloCp, tvHmm, tvHmmMmd } from "@breakline/bayes";
import type { Detection, Series } from "@breakline/core";
import { matchChanges } from "@breakline/evaluate/internal";
import { readSeries } from "@breakline/io";
import type { Study } from "../../harness/study.js";
import type { Table } from "../../harness/table.js";

const THESIS_CHANGES = [73, 123, 263, 342, 524, 583, 657, 745, 1724, 1906, 1965, 2041, 2143];

/** Both sources name patients by a number, which may be a label or a position among the columns. */
function readings(series: Series, patient: number): string[] {
  return [`individual_${patient}`, series.columns[patient - 1].name];
}

function spikeSlabCounts(series: Series): Table {
  const rows = [
    [3, 19],
    [7, 13],
  ].flatMap(([patient, paper]) =>
    readings(series, patient).map((name) => {
      const columns = [name];
      const noise = soloCp(series, { columns, preset: "paper" }).options.noise as number;
      const backgroundVariance = 1 / Math.sqrt(series.rows) / noise ** 2;
      const results = [
        soloCp(series, { columns, preset: "paper", backgroundVariance }),
        soloCp(series, { columns }),
        basadCp(series, { columns }),
      ];
      return [patient, name, paper, ...results.map(({ changePoints }) => changePoints.length)];
    }),
  );
  const header = ["patient", "column", "paper", "solo-cp as in the paper", "solo-cp", "basad-cp"];
  return { title: "Changes in the bladder tumour copy numbers", header, rows };
}

function noseMatches(series: Series): Table {
  const rows = readings(series, 37).flatMap((name) =>
    (["default", "paper"] as const).map((preset) => {
      const { changePoints, details } = nose(series, { columns: [name], maxChanges: 55, preset });
      const matched = matchChanges(THESIS_CHANGES, changePoints, 10).length;
      return [name, preset, changePoints.length, matched, details.converged ? "yes" : "no"];
    }),
  );
  const header = ["column", "preset", "changes", "of the thesis's 13, within 10 rows", "converged"];
  return { title: "nose on patient 37, with 55 atoms", header, rows };
}

function wellLog(series: Series): Table {
  const results: [string, Detection][] = [
    ["tv-hmm", tvHmm(series)],
    ["tv-hmm, preset paper", tvHmm(series, { preset: "paper" })],
    ["tv-hmm, maxChanges 20", tvHmm(series, { maxChanges: 20 })],
    ["tv-hmm-mmd", tvHmmMmd(series)],
  ];
  const rows = results.map(([name, { changePoints, segments }]) => {
    const nearest = changePoints.toSorted((a, b) => Math.abs(a - 1540) - Math.abs(b - 1540))[0];
    const brief = segments.filter(({ start, end }) => end - start < 20).length;
    return [name, changePoints.length, brief, String(nearest)];
  });
  const header = ["method", "changes", "segments under 20 rows", "nearest to 1540"];
  return { title: "The well log", header, rows };
}

export const studies: Study[] = [
  {
    name: "bayes-real-data",
    summary: "The copy numbers and the well log, beside what the papers found",
    replicates: 1,
    async run({ dataFolder }) {
      const copyNumbers = await readSeries(path.join(dataFolder, "acgh/acgh.csv"));
      const readings = await readSeries(path.join(dataFolder, "well_log/well_log.csv"));
      return [spikeSlabCounts(copyNumbers), noseMatches(copyNumbers), wellLog(readings)];
    },
  },
];
