import type { Column, Series } from "@breakline/core";
import { findByName } from "@breakline/core/internal";

const COMMIT = /^(git[ _.-]?)?(commit([ _.-]?(id|hash|sha))?|sha1?|hash|rev|revision)$/i;
const BRANCH = /^(git[ _.-]?)?(branch|ref)([ _.-]?name)?$/i;
const UNIT = /^(time[ _]?)?units?$/i;
const NAME = /^(name|bench(mark)?|test|metric|series|case|scenario|command)([ _]?name)?$/i;
/** Numbers that say which row this is, not what was measured. */
const COUNTER = /^(rep|repeat|repetition|replicate|trial|attempt|(run|build)([ _]?(id|number))?)$/i;

export interface TableOptions {
  /** The columns whose values together name a series. */
  readonly groupBy?: readonly string[];
  /** The columns that hold measurements. By default, all that hold numbers. */
  readonly columns?: readonly string[];
  /** The column of commits, where its name does not give it away. */
  readonly commitColumn?: string;
}

export interface Roles {
  readonly commit?: Column;
  readonly branch?: Column;
  readonly unit?: Column;
  readonly groups: readonly Column[];
  readonly measured: readonly Column[];
}

export function cellText({ values, levels }: Column, row: number): string | undefined {
  if (Number.isNaN(values[row])) return undefined;
  return levels ? levels[values[row]] : String(values[row]);
}

/** Whether a column tells apart rows of one commit or time, with values that come again and again. */
function splitsRuns(column: Column, runs: ArrayLike<number> | undefined, rows: number): boolean {
  if (!runs || (column.levels?.length ?? rows) > rows / 2) return false;
  const seen = new Map<number, number>();
  for (let row = 0; row < rows; row++) {
    const [earlier, value] = [seen.get(runs[row]), column.values[row]];
    if (Number.isNaN(value)) continue;
    if (earlier !== undefined && earlier !== value) return true;
    seen.set(runs[row], value);
  }
  return false;
}

/** Works out what each column of a table of benchmark results is for. */
export function findRoles(series: Series, options: TableOptions): Roles {
  const texts = series.textColumns ?? [];
  const all = [...texts, ...series.columns];
  const named = (option: string, names?: readonly string[]): Column[] | undefined =>
    names?.map((name) => findByName(option, name, all));
  const [chosen, grouped] = [named("columns", options.columns), named("groupBy", options.groupBy)];
  const free = all.filter((column) => !chosen?.includes(column) && !grouped?.includes(column));
  const [branch, unit, guessed] = [BRANCH, UNIT, COMMIT].map((pattern) =>
    free.find(({ name, levels }) => pattern.test(name) && (levels || pattern === COMMIT)),
  );
  const commit =
    options.commitColumn === undefined
      ? guessed
      : findByName("commitColumn", options.commitColumn, all);
  const isFree = (column: Column): boolean => ![commit, branch, unit].includes(column);
  const runs = commit?.values ?? series.time?.values;
  const groups =
    grouped ??
    texts
      .filter(isFree)
      .filter((text) => NAME.test(text.name) || splitsRuns(text, runs, series.rows));
  const measured =
    chosen ??
    series.columns.filter(
      (column) => isFree(column) && !groups.includes(column) && !COUNTER.test(column.name),
    );
  return { commit, branch, unit, groups, measured };
}
