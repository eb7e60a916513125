import type { Detection, Series } from "@breakline/core";
import { withFlags } from "@breakline/core/internal";
import type { CsvCell } from "@breakline/io";
import { formatCount, listSome, rankColumns } from "@breakline/report/internal";
import { shownSeries, describeChanges, headline, type ChangeText } from "@breakline/report/text";
import type { Renderings } from "../flags/output.js";
import { formatChart } from "./chart.js";
import { printable, wrap, type Style } from "./style.js";
import { formatTable, joinLines } from "./table.js";

const MOST_CHARTS = 3;
const MOST_SENTENCES = 10;

/** The changes in words. Of many, only the most prominent are told; the table has them all. */
function story(detection: Detection, texts: readonly ChangeText[], style: Style): string[] {
  const weight = (i: number): number => {
    const { prominence, score = 0 } = detection.changes[i];
    return prominence ?? score;
  };
  const told = [...texts.keys()].sort((a, b) => weight(b) - weight(a)).slice(0, MOST_SENTENCES);
  const lines = told.flatMap((i) => {
    const { sentence, confidence } = texts[i];
    const text = confidence
      ? `${sentence} ${confidence[0].toUpperCase()}${confidence.slice(1)}.`
      : sentence;
    return wrap(printable(text), Math.min(style.width, 100) - 2).map(
      (line, k) => (k ? "  " : "- ") + line,
    );
  });
  const rest = texts.length - told.length;
  return rest > 0
    ? [...lines, `- And ${formatCount(rest, "smaller change")}, listed below.`]
    : lines;
}

function changeTable(
  changes: readonly ChangeText[],
  namesColumns: boolean,
  style: Style,
): string[] {
  const right = { alignRight: true };
  const columns = [
    { title: "index", ...right },
    { title: "when", paint: style.bold },
    { title: "what" },
    ...["from", "to", "by", ""].map((title) => ({ title, ...right })),
    { title: "how sure" },
    { title: "between" },
  ];
  const rows = changes.flatMap(({ index, when, range, evidence, moves, columns: moved }) => {
    const cells = moves.map(({ column, parameter, from, to, by, percent }) => [
      namesColumns ? `${column} ${parameter}` : parameter,
      from,
      to,
      by,
      percent,
    ]);
    const unlisted = moved.filter((name) => !moves.some(({ column }) => column === name)).length;
    const [first = [listSome(moved, 3), "", "", "", ""], ...rest] = cells;
    return [
      [String(index), when, ...first, evidence, range],
      ...rest.map((move) => ["", "", ...move]),
      ...(cells.length > 0 && unlisted > 0 ? [["", "", `and ${unlisted} more`]] : []),
    ];
  });
  return formatTable(columns, rows, style);
}

function notes(detection: Detection, shown: Series): string[] {
  const { columns, method, details, options } = detection;
  const outliers = details.outliers?.map(({ index }) => String(index)) ?? [];
  const used = options.response
    ? `Covariates: ${listSome(columns) || "none"}.`
    : `Columns: ${listSome(columns)}.`;
  return [
    outliers.length > 0
      ? `${formatCount(outliers.length, "outlier")}, at index ${listSome(outliers)}.`
      : "",
    used + (shown.time ? ` Rows are labelled by ${JSON.stringify(shown.time.name)}.` : ""),
    withFlags(details.explanation ?? `Method: ${method}.`),
  ].filter(Boolean);
}

function detectionTable(detection: Detection, series: Series, style: Style): string {
  const shown = shownSeries(series, detection);
  const changes = describeChanges(detection, shown);
  const { title, extent } = headline(detection, shown);
  const namesColumns = shown.columns.length > 1 || Boolean(detection.options.response);
  const hasChart = shown.rows > 1 && shown.columns.length > 0;
  const blocks = [
    [`${style.bold(printable(title))} ${style.dim(`(${printable(extent)})`)}`],
    hasChart
      ? formatChart(
          { ...shown, columns: rankColumns(shown.columns, changes, MOST_CHARTS) },
          detection.changePoints,
          style,
        )
      : [],
    story(detection, changes, style),
    changes.length > 0 ? changeTable(changes, namesColumns, style) : [],
    notes(detection, shown).flatMap((note) =>
      wrap(printable(note), Math.min(style.width, 100)).map(style.dim),
    ),
  ];
  return blocks
    .filter((block) => block.length > 0)
    .map(joinLines)
    .join("\n");
}

/** One row a change, with its first size. The JSON has them all. */
function detectionRows({ changes }: Detection): CsvCell[][] {
  const header =
    "index,time,column,parameter,before,after,difference,relative,low,high,pValue,probability,score,tentative,columns,prominence";
  const rows = changes.map(
    ({
      index,
      time,
      sizes,
      interval,
      pValue,
      probability,
      score,
      tentative,
      columns,
      prominence,
    }) => {
      const { column, parameter, before, after, difference, relative } = sizes?.[0] ?? {};
      const size = [column, parameter, before, after, difference, relative];
      return [
        index,
        time,
        ...size,
        interval?.[0],
        interval?.[1],
        pValue,
        probability,
        score,
        tentative ?? false,
        columns?.join("|"),
        prominence,
      ];
    },
  );
  return [header.split(","), ...rows];
}

/** `series` is the data that the detection was made from. */
export function detectionRenderings(detection: Detection, series: Series): Renderings {
  return {
    table: (style) => detectionTable(detection, series, style),
    json: () => detection,
    csv: () => detectionRows(detection),
  };
}
