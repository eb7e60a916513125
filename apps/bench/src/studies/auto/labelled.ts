import { mkdir, readFile, writeFile } from "node:fs/promises";
import path from "node:path";
import { auto } from "@breakline/auto";
import type { Detection, Series } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { score } from "@breakline/evaluate";
import { readSeries } from "@breakline/io";
import { svgPlot } from "@breakline/report";
import type { Study, StudySettings } from "../../harness/study.js";
import type { Table } from "../../harness/table.js";

/** Most published methods have no result on these: one has two columns, and one has gaps. */
const OUTSIDE_THE_TWENTY = ["run_log", "uk_coal_employ"];
/** Of the textbook series, those whose reference answer is about one column over time. */
const TEXTBOOK_COLUMNS: Record<string, string> = {
  "boston-homicide": "homicides",
  cet: "temp",
  coal: "disasters",
  "coal-intervals": "days",
  ftse100: "ret",
  "global-temp": "anomaly",
  grossarl: "fraction",
  lai2005fig3: "logratio",
  lai2005fig4: "logratio",
  nile: "flow",
  realint: "rate",
  seatbelts: "drivers",
};

export interface Labelled {
  readonly name: string;
  readonly series: Series;
  /** A list of changes from each annotator; for NAB, each incident's first and last row. */
  readonly labels: number[][];
}

interface Run extends Labelled {
  readonly detection: Detection;
}

async function readSet(folder: string, file = "labels.json"): Promise<Labelled[]> {
  const text = await readFile(path.join(folder, file), "utf8");
  const marks = JSON.parse(text) as Record<string, Record<string, number[]>>;
  return Promise.all(
    Object.entries(marks).map(async ([name, lists]) => ({
      name,
      series: await readSeries(path.join(folder, `${name}.csv`)),
      labels: Object.values(lists),
    })),
  );
}

export async function readTuring(dataFolder: string): Promise<Labelled[]> {
  const all = await readSet(path.join(dataFolder, "tcpd"), "annotations.json");
  return all.filter(({ name }) => !OUTSIDE_THE_TWENTY.includes(name));
}

/** The mean F1 and covering, as van den Burg and Williams score them. */
export function turingScores(set: readonly Labelled[]): [f1: number, cover: number] {
  const scores = set.map(({ series, labels }) =>
    score(labels, auto(series).changePoints, series.rows, { countStart: true }),
  );
  return [mean(scores.map(({ f1 }) => f1)), mean(scores.map(({ covering }) => covering))];
}

function firmRows({ changes }: Detection): number[] {
  return changes.filter(({ tentative }) => !tentative).map(({ index }) => index);
}

function matched(margin: number, countStart = false): (runs: readonly Run[]) => string {
  return (runs) => {
    const scores = runs.map(({ labels, detection }) =>
      score(labels, detection.changePoints, detection.rows, { margin, countStart }),
    );
    const [f1, cover] = (["f1", "covering"] as const).map((key) =>
      mean(scores.map((each) => each[key])).toFixed(3),
    );
    return `F1 ${f1} within ${margin} rows, cover ${cover}`;
  };
}

/** How many spans, both ends included, hold a change, and how many hold a firm one. */
function spansHit(noun: string, spansOf: (labels: number[][]) => number[][]) {
  return (runs: readonly Run[]): string => {
    const count = (rowsOf: (detection: Detection) => readonly number[]): number =>
      runs.flatMap(({ labels, detection }) =>
        spansOf(labels).filter(([first, last]) =>
          rowsOf(detection).some((row) => first <= row && row <= last),
        ),
      ).length;
    const total = sum(runs.map(({ labels }) => spansOf(labels).length));
    return `${count(({ changePoints }) => changePoints)} of ${total} ${noun} found, ${count(firmRows)} firmly`;
  };
}

const SETS: [folder: string, scoreOf: (runs: readonly Run[]) => string, file?: string][] = [
  [
    "tcpd",
    (runs) => matched(5, true)(runs.filter(({ name }) => !OUTSIDE_THE_TWENTY.includes(name))),
    "annotations.json",
  ],
  ["hasc", matched(100)],
  ["bee_dance", matched(10)],
  ["skab", spansHit("labels", ([rows]) => rows.map((row) => [row, row + 60]))],
  ["nab", spansHit("incidents", (windows) => windows), "windows.json"],
  ["numpy_timings", spansHit("slow-downs", ([rows]) => rows.map((row) => [row - 2, row + 2]))],
  ["tssb", matched(10)],
];

/** The room's sensors, with the rows at which it fills or empties as labels. */
async function readOccupancy(dataFolder: string): Promise<Labelled[]> {
  const whole = await readSeries(path.join(dataFolder, "occupancy", "occupancy.csv"));
  const columns = whole.columns.filter(({ name }) => name !== "Occupancy");
  const [{ values }] = whole.columns.filter((column) => !columns.includes(column));
  const switches = [...values.keys()].filter((row) => row > 0 && values[row] !== values[row - 1]);
  return [{ name: "occupancy", series: { ...whole, columns }, labels: [switches] }];
}

async function runSet(set: Labelled[], folder: string, settings: StudySettings): Promise<Run[]> {
  const runs = set.map((each) => ({ ...each, detection: auto(each.series) }));
  if (settings.plotFolder === undefined) return runs;
  const into = path.join(settings.plotFolder, folder);
  await mkdir(into, { recursive: true });
  for (const { name, series, detection } of runs) {
    await writeFile(path.join(into, `${name}.svg`), svgPlot(series, detection, { title: name }));
  }
  return runs;
}

function summary(folder: string, runs: readonly Run[], scored: string): (string | number)[] {
  const changes = sum(runs.map(({ detection }) => detection.changes.length));
  const firm = sum(runs.map(({ detection }) => firmRows(detection).length));
  return [folder, runs.length, changes, firm, scored];
}

function turingTable(runs: readonly Run[]): Table {
  const rows = runs.map((run) => [run.name, run.detection.changes.length, matched(5, true)([run])]);
  return { title: "Each Turing series", header: ["series", "changes", "score"], rows };
}

async function textbookTable(settings: StudySettings): Promise<Table> {
  const set = (await readSet(path.join(settings.dataFolder, "textbook"))).flatMap((each) => {
    const columns = each.series.columns.filter(({ name }) => name === TEXTBOOK_COLUMNS[each.name]);
    return columns.length > 0 ? [{ ...each, series: { ...each.series, columns } }] : [];
  });
  const rows = (await runSet(set, "textbook", settings)).map(({ name, labels, detection }) => [
    name,
    labels[0].join(" "),
    detection.changes.map(({ index, tentative }) => `${index}${tentative ? "?" : ""}`).join(" "),
  ]);
  const title = "Textbook series; ? marks a tentative change";
  return { title, header: ["series", "reference", "auto"], rows };
}

export const studies: Study[] = [
  {
    name: "auto-labelled",
    summary: "Scores of auto, with no options, on every labelled data set",
    replicates: 1,
    async run(settings) {
      const rows: (string | number)[][] = [];
      const tables: Table[] = [];
      for (const [folder, scoreOf, file] of SETS) {
        const set = await readSet(path.join(settings.dataFolder, folder), file);
        const runs = await runSet(set, folder, settings);
        rows.push(summary(folder, runs, scoreOf(runs)));
        if (folder === "tcpd") tables.push(turingTable(runs));
      }
      const room = await runSet(await readOccupancy(settings.dataFolder), "occupancy", settings);
      rows.push(summary("occupancy", room, matched(10)(room)));
      const header = ["set", "series", "changes", "firm", "score"];
      return [{ title: "Labelled data", header, rows }, ...tables, await textbookTable(settings)];
    },
  },
];
