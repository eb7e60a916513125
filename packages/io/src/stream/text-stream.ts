import { invalidInput, type Warning } from "@breakline/core";
import { cellKind } from "../cells/kind.js";
import { enforceLimit } from "../limits.js";
import type { ReadSettings } from "../options.js";
import { buildSeries } from "../series/build-series.js";
import { reshape } from "../table/reshape.js";
import type { Table } from "../table/table.js";
import { TextReader } from "../text/text-reader.js";
import { RowReader, type Rows } from "./row-reader.js";

const NO_ROWS: Rows = { rows: [], warnings: [] };
/** Titles and headers take no more lines than this. */
const MOST_HEAD_LINES = 100;
const MOST_NUMBERED_TITLES = 10;

function hasValues({ columns }: Table): boolean {
  return columns.some((column) => column.sample(10).some((cell) => cellKind(cell) !== "word"));
}

/** What the first rows show when read as a whole. Faults in them are reported when their row is due. */
function wholeWarnings(table: Table, settings: ReadSettings): readonly Warning[] {
  try {
    return buildSeries(table, settings).warnings ?? [];
  } catch {
    return [];
  }
}

/** The rows that `work` gives the reader, and what stopped it. */
function attempt(reader: TextReader, work: () => void): { table: Table; error?: unknown } {
  try {
    work();
    return { table: reader.take() };
  } catch (error) {
    if (!reader.hasRowsSoFar()) throw error;
    return { table: reader.take(), error };
  }
}

/**
 * Reads whole lines as they arrive. Later lines cannot be waited for, so the format and the roles
 * are settled by those that are there when the first row of data is.
 */
export class TextStream {
  private readonly settings: ReadSettings;
  private readonly units: Map<string, string>;
  private readonly isEndless: boolean;
  private head = "";
  private reader: TextReader | undefined;
  private rowReader: RowReader | undefined;

  constructor(settings: ReadSettings, units: Map<string, string>, isEndless: boolean) {
    this.settings = settings;
    this.units = units;
    this.isEndless = isEndless;
  }

  /** The reader, if it has had to keep all that it was given until the end. */
  get wholeReader(): TextReader | undefined {
    return this.rowReader ? undefined : this.reader;
  }

  get hasStarted(): boolean {
    return this.rowReader !== undefined;
  }

  push(text: string, isLast: boolean): Rows {
    const { reader, rowReader } = this;
    if (!reader) return this.start(text, isLast);
    if (!rowReader) {
      reader.push(text);
      return NO_ROWS;
    }
    const { table, error } = attempt(reader, () => reader.pushLines(text, isLast));
    const rows = rowReader.read(table);
    return { ...rows, error: rows.error ?? error };
  }

  private start(text: string, isLast: boolean): Rows {
    const head = (this.head += text);
    const mayWait = !isLast && head.split("\n", MOST_HEAD_LINES).length < MOST_HEAD_LINES;
    const reader = new TextReader(this.settings, true);
    if (reader.isDocument(head)) return this.keepWhole("a JSON document");
    enforceLimit("wholeFileBytes", head.length);
    const { table, error } = attempt(reader, () => reader.pushLines(head, isLast));
    // A title and a header by themselves may look like a faulty table.
    const isEarly =
      mayWait && (!error || (head.match(/\d.*/g) ?? []).length < MOST_NUMBERED_TITLES);
    if (isEarly && !hasValues(table)) return NO_ROWS;
    if (table.rows === 0) return { ...NO_ROWS, error };
    if (reshape(table, this.settings) !== table)
      return this.keepWhole("laid out across its columns");
    const rowReader = new RowReader(table, this.settings, this.units);
    if (rowReader.isNewestFirst) return this.keepWhole("in order of newest first");
    const whole = wholeWarnings(table, this.settings);
    if (whole.some(({ code }) => code === "rows-sorted")) return this.keepWhole("in no order");
    const stacking = whole.filter(({ code }) => code === "stacked-groups");
    [this.reader, this.rowReader, this.head] = [reader, rowReader, ""];
    const rows = rowReader.read(table);
    const warnings = [...rowReader.warnings, ...stacking, ...rows.warnings];
    return { ...rows, warnings, error: rows.error ?? error };
  }

  private keepWhole(reason: string): Rows {
    if (this.isEndless) throw cannotFollow(reason);
    this.reader = new TextReader(this.settings);
    this.reader.push(this.head);
    return NO_ROWS;
  }
}

export function cannotFollow(reason: string): Error {
  return invalidInput(`The input is ${reason}, so it must be read whole. Leave out \`follow\`.`);
}
