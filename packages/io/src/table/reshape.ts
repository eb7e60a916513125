import { invalidInput, type Warning } from "@breakline/core";
import { showValue } from "@breakline/core/internal";
import { monthNumber } from "../cells/calendar.js";
import { cellKind, commonest, type Cell } from "../cells/kind.js";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { isTimeName, nameWords } from "../series/time-names.js";
import type { RawColumn } from "./raw-column.js";
import { rawColumns, type Table } from "./table.js";
import { timeHeadings } from "./time-headings.js";

function cellsOf(column: RawColumn): Cell[] {
  const cells: Cell[] = [];
  column.forEach((text, number) => cells.push(text || number));
  return cells;
}

function textsOf(column: RawColumn): string[] {
  return cellsOf(column).map((cell) => (Number.isNaN(cell) ? "" : String(cell)));
}

function kindOf(column: RawColumn): string | undefined {
  return commonest(column.sample(20).map((cell) => cellKind(cell)));
}

function leftOut(columns: readonly RawColumn[]): string {
  const names = columns.filter((column) => !column.isEmpty()).map(({ name }) => showValue(name));
  return names.length > 0 ? ` Left out ${names.slice(0, 10).join(", ")}.` : "";
}

/** "03" for March and "Q1" for the first quarter. */
function periodOf(heading: string): string | undefined {
  const month = /^M\d\d$/.test(heading)
    ? Number(heading.slice(1))
    : monthNumber(heading.replace(/\.$/, ""));
  if (month <= 12) return String(month).padStart(2, "0");
  return /^(Q|Qtr ?|Quarter )[1-4]$/i.test(heading) ? `Q${heading.slice(-1)}` : undefined;
}

/** The positions of all twelve months, or else of all four quarters, with their periods. */
function wholeYear(headings: readonly string[]): Map<string, number> | undefined {
  const isNumbered = headings.join().includes("1,2,3,4,5,6,7,8,9,10,11,12") && headings.length < 16;
  const periods = headings.map((heading) =>
    periodOf(isNumbered && /^\d\d?$/.test(heading) ? `M${heading.padStart(2, "0")}` : heading),
  );
  for (const [pattern, count] of [[/^\d/, 12] as const, [/^Q/, 4] as const]) {
    const found = periods.flatMap((period, at) =>
      period && pattern.test(period) ? [[period, at] as const] : [],
    );
    if (found.length === count && new Map(found).size === count) return new Map(found.sort());
  }
  return undefined;
}

function holdsYears(column: RawColumn): boolean {
  const cells = column.sample(20);
  return cells.length > 0 && cells.every((cell) => /^(1[5-9]|2[01])\d\d$/.test(String(cell)));
}

interface Observation {
  readonly time: string;
  readonly cell: Cell;
  /** The row of the file that it stands in. */
  readonly row: number;
}

/** One series, from the first value to the last, with the `labels` of its rows beside it. */
function unfolded(
  table: Table,
  all: readonly Observation[],
  labels: readonly RawColumn[],
  unused: readonly RawColumn[],
  settings: ReadSettings,
): Table {
  const isPresent = ({ cell }: Observation): boolean => !Number.isNaN(cell);
  const observations = all.slice(all.findIndex(isPresent), all.findLastIndex(isPresent) + 1);
  const names = ["date", "value", ...labels.map(({ name }) => name)];
  const columns = rawColumns(names, names.length, settings);
  const labelCells = labels.map(cellsOf);
  for (const { time, cell, row } of observations)
    [time, cell, ...labelCells.map((cells) => cells[row])].forEach((each, j) =>
      columns[j].push(each),
    );
  const message = `Read the table of years and their parts as one series, "value".${leftOut(unused)} To keep its columns, set \`layout\` to rows.`;
  return {
    ...table,
    columns,
    rows: observations.length,
    warnings: [...table.warnings, { code: "unfolded", message }],
    locate: (row) => table.locate(observations[row].row),
  };
}

/** A row for each year and a column for each month, as climate and labour offices publish. */
function yearsByMonths(table: Table, settings: ReadSettings): Table | undefined {
  const periods = wholeYear(table.columns.map(({ name }) => name));
  const rest = table.columns.filter((_, j) => ![...(periods?.values() ?? [j])].includes(j));
  const yearColumn = rest.find(holdsYears);
  if (!periods || !yearColumn) return undefined;
  const years = textsOf(yearColumn);
  const parts = [...periods].map(([period, j]) => ({ period, cells: cellsOf(table.columns[j]) }));
  const rows = [...years.keys()];
  if (years[0] > years[1]) rows.reverse();
  const observations = rows.flatMap((row) =>
    parts.map(({ period, cells }) => ({ time: `${years[row]}-${period}`, cell: cells[row], row })),
  );
  const start = Math.min(...periods.values());
  const labels = rest.filter((each) => each !== yearColumn && table.columns.indexOf(each) < start);
  const unused = rest.filter((each) => each !== yearColumn && !labels.includes(each));
  return unfolded(table, observations, labels, unused, settings);
}

interface TimeColumn {
  readonly time: string;
  readonly column: RawColumn;
}

/** A row for each month and a column for each year. */
function monthsByYears(
  table: Table,
  times: readonly TimeColumn[],
  settings: ReadSettings,
): Table | undefined {
  const [first] = table.columns;
  const periods = table.rows < 20 && wholeYear(textsOf(first));
  if (!periods || !times.every(({ time }) => /^\d{4}$/.test(time))) return undefined;
  const observations = times
    .toSorted((a, b) => Number(a.time) - Number(b.time))
    .flatMap(({ time, column }) => {
      const cells = cellsOf(column);
      return [...periods].map(([period, row]) => ({
        time: `${time}-${period}`,
        cell: cells[row],
        row,
      }));
    });
  return unfolded(table, observations, [], [], settings);
}

/** A name for each row, from as few of the label columns as tell the rows apart. */
function rowNames(labels: readonly RawColumn[], rows: number): string[] {
  const texts = labels.map(textsOf);
  const own = texts.find((names) => new Set(names).size === rows && !names.includes(""));
  if (own) return own;
  let names = new Array<string>(rows).fill("");
  for (const column of texts.sort((a, b) => +a.includes("") - +b.includes(""))) {
    const longer = names.map((name, row) => [name, column[row]].filter(Boolean).join(" / "));
    if (new Set(longer).size > new Set(names).size) names = longer;
  }
  return names;
}

/** Turns a table whose rows are series, so that time runs down it. */
function transposed(
  table: Table,
  times: readonly TimeColumn[],
  rest: readonly RawColumn[],
  settings: ReadSettings,
): Table {
  const span = `${times[0].time} to ${times[times.length - 1].time}`;
  if (settings.groupBy) {
    throw invalidInput(
      `The time runs across the columns (${span}), so each row is a series already. Use batch with \`eachColumn\` in place of \`groupBy\`.`,
    );
  }
  enforceLimit("columns", table.rows, "The table, turned so that its time runs down,");
  const words = rest.filter((column) => kindOf(column) === "word");
  const labels = words.length > 0 ? words : rest.slice(0, 1);
  const names = rowNames(labels, table.rows).map((name, row) => name || `row ${row + 1}`);
  const [time, ...series] = rawColumns(["date", ...names], table.rows + 1, settings);
  for (const { time: heading, column } of times) {
    time.push(heading);
    column.forEach((text, number, row) => series[row].push(text || number));
  }
  const unused = rest.filter((column) => !labels.includes(column));
  const message = `The time runs across the columns (${span}), so each row was read as a series.${leftOut(unused)} Choose among them with \`columns\`, or analyse each by itself with batch and \`eachColumn\`.`;
  const warnings: Warning[] = [...table.warnings, { code: "transposed", message }];
  const locate = (row: number): string => `Under ${showValue(times[row].column.name)}`;
  return { ...table, columns: [time, ...series], rows: times.length, warnings, locate };
}

/** The table with time running down its rows. It stays as it is if the options name its columns. */
export function reshape(table: Table, settings: ReadSettings): Table {
  const { columns, isNamed } = table;
  const named = [settings.columns ?? [], settings.time ?? [], settings.response ?? []].flat();
  const isAsked = ({ name }: RawColumn): boolean =>
    named.some((each) => nameWords(each) === nameWords(name));
  const isForced = settings.layout === "columns";
  if (!isForced && (settings.layout === "rows" || !isNamed || columns.some(isAsked))) return table;
  const byMonths = isForced ? undefined : yearsByMonths(table, settings);
  if (byMonths) return byMonths;

  const headings = timeHeadings(columns.map(({ name }) => name));
  const isLabel = (column: RawColumn): boolean => kindOf(column) === "word";
  const times = columns.flatMap((column, j) => {
    const time = headings ? headings[j] : isForced && !isLabel(column) && column.name;
    return time ? [{ time, column }] : [];
  });
  if (times.length === 0) return table;
  const rest = columns.filter((column) => !times.some((each) => each.column === column));
  const byYears = monthsByYears(table, times, settings);
  // With a time down the side too, as days under years or forecasts under their dates, it stays.
  const hasOwnTime = rest[0] && (isTimeName(rest[0].name) || kindOf(rest[0]) === "date");
  return byYears ?? (hasOwnTime && !isForced ? table : transposed(table, times, rest, settings));
}
