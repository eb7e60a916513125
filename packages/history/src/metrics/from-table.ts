import { invalidInput, type Column, type Series } from "@breakline/core";
import { listNames, takeRows } from "@breakline/core/internal";
import { whichIsBetter } from "../direction.js";
import { timeOf } from "../formats/format.js";
import { groupBy, type Run } from "../run.js";
import { standardUnit } from "../units.js";
import type { Metric, RowLabels } from "./metric.js";
import { cellText, findRoles, type Roles, type TableOptions } from "./table-roles.js";

/** A header such as "ms", "time (ms)" or "size [kB]" states its unit. */
function unitInHeader(header: string): string | undefined {
  const written = /[([]([^()[\]]+)[)\]]$/.exec(header)?.[1] ?? header;
  // By themselves, these are more likely a minimum or a label.
  if (/^(min|h|B)$/.test(header)) return undefined;
  return /^(s|B|.+\/s)$/.test(standardUnit(written).unit) ? written : undefined;
}

function labelsOf(series: Series, { commit, branch }: Roles, rows: readonly number[]): RowLabels {
  const texts = (column?: Column): RowLabels["commits"] =>
    column && rows.map((row) => cellText(column, row));
  const { time } = takeRows({ rows: 0, columns: [], time: series.time }, Int32Array.from(rows));
  return { commits: texts(commit), branches: texts(branch), time };
}

/** Each row's commit, where the table has a column of them. */
export function commitsOfTable(series: Series): RowLabels["commits"] {
  const { commit } = findRoles(series, { groupBy: [] });
  return commit && Array.from(commit.values, (_, row) => cellText(commit, row));
}

/** The rows of each series. Rows whose units cannot be made one are different series. */
function splitRows(series: Series, { groups, unit }: Roles): number[][] {
  const units = unit?.levels?.map((written) => standardUnit(written).unit);
  const every = Array.from({ length: series.rows }, (_, row) => row);
  const byGroup = groups.reduce(
    (parts, { values }) => parts.flatMap((rows) => groupBy(rows, (row) => values[row])),
    [every],
  );
  return unit && units
    ? byGroup.flatMap((rows) => groupBy(rows, (row) => units[unit.values[row]]))
    : byGroup;
}

/**
 * A metric for each measured column of each group. Within a group, rows are counted from 0.
 *
 * @example
 * metricsOfTable(toSeries({ sort: [20, 21], parse: [5, 6] })).length; // => 2
 */
export function metricsOfTable(series: Series, options: TableOptions = {}): Metric[] {
  const roles = findRoles(series, options);
  const { groups, measured, unit: unitColumn } = roles;
  const texts = measured.filter(({ levels }) => levels);
  if (texts.length > 0) throw invalidInput(`${listNames(texts)} holds text, not measurements.`);
  if (measured.length === 0) throw invalidInput("The table has no column of measurements.");
  const units = unitColumn?.levels?.map(standardUnit);
  // With several measurements, a column of units is about the one called "value", if any.
  const valued = measured.find(({ name }) => /^(value|score|result)$/i.test(name));

  const metrics = splitRows(series, roles).flatMap((rows) => {
    const group = groups.map((column) => cellText(column, rows[0]) ?? "(missing)").join("/");
    const labels = labelsOf(series, roles, rows);
    return measured.map((column) => {
      const unitAt = (row: number): { unit: string; factor: number } | undefined =>
        unitColumn && (valued ?? column) === column ? units?.[unitColumn.values[row]] : undefined;
      const unit = unitAt(rows[0])?.unit ?? unitInHeader(column.name);
      const values = new Float64Array(rows.length);
      rows.forEach((row, i) => (values[i] = column.values[row] * (unitAt(row)?.factor ?? 1)));
      const name = group && measured.length > 1 ? `${group}:${column.name}` : group || column.name;
      const better = whichIsBetter(unit, column.name, group);
      return { name, unit, better, values, ...labels };
    });
  });
  return groupBy(metrics, ({ name }) => name).flatMap((same) =>
    same.map((each) =>
      same.length > 1 && each.unit ? { ...each, name: `${each.name} (${each.unit})` } : each,
    ),
  );
}

/** A table's rows as runs. In a table of names and values, none has a commit or a time. */
export function runsOfTable(series: Series, options: TableOptions = {}): Run[] {
  const [firstText] = series.textColumns ?? [];
  const { groups, commit, branch, unit } = findRoles(series, options);
  // Nothing else can tell the rows apart, so a column of text names them, whatever its header.
  const isNamed =
    groups.length === 0 &&
    !commit &&
    !series.time?.isDate &&
    firstText &&
    ![branch, unit].includes(firstText);
  const metrics = metricsOfTable(
    series,
    isNamed ? { ...options, groupBy: [firstText.name] } : options,
  );
  return metrics.flatMap(({ name, unit, better, values, commits, branches, time }) => {
    const stated = better === whichIsBetter(unit, name) ? undefined : better;
    return Array.from(values, (value, row) => ({
      commit: commits?.[row],
      branch: branches?.[row],
      time: time?.isDate ? timeOf(time.values?.[row]) : undefined,
      results: [{ name, value: Number(value.toPrecision(15)), unit, better: stated }],
    }));
  });
}
