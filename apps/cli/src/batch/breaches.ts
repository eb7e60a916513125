import type { Change, ChangeSize, Detection, Series } from "@breakline/core";
import { takeRows } from "@breakline/core/internal";
import { madNoise, median } from "@breakline/core-stats";
import { check, metricsOfTable, type Finding, type Metric } from "@breakline/history";
import { shownSeries } from "@breakline/report/text";

/** 1 for an increase, -1 for a decrease, and 0 for either. */
export type Sign = 1 | -1 | 0;

/** A column's move in the direction that fails, as a change with that one size. */
export interface Breach {
  readonly column: string;
  readonly change: Change;
  /** Whether the detection has it, or only the check of the newest runs. */
  readonly isDetected: boolean;
  readonly isUndone: boolean;
}

export interface Rule {
  readonly signOf: (column: string) => Sign;
  /** The first row at which a change counts. */
  readonly first: number;
}

const LEVELS = ["mean", "median", "rate", "probability", "level"];
/** Older steps are left to the detection, which knows more kinds of series. */
const NEWEST_RUNS = 10;
const MOST_ROWS_CHECKED = 5000;
/** Two estimates of one step may differ by this many rows. */
const SAME_STEP = 2;

const levelOf = ({ sizes }: Change, column: string): ChangeSize | undefined =>
  sizes?.find((size) => size.column === column && LEVELS.includes(size.parameter));

/** The size by which a column goes the way of `sign`, if it does. */
function offendingSize(
  change: Change,
  column: string,
  sign: Sign,
  noise: number,
  isAuto: boolean,
): ChangeSize | undefined {
  const leading = change.sizes?.find((size) => size.column === column);
  if (sign === 0 || !leading) return leading;
  const level = levelOf(change, column);
  const hasMoved = level?.interval
    ? level.interval[0] * level.interval[1] > 0
    : level === leading || Math.abs(level?.difference ?? 0) > noise;
  if (level && hasMoved && sign * level.difference > 0) return level;
  if (leading === level || sign * leading.difference <= 0) return undefined;
  // A fall that levels off is no increase.
  if (leading.parameter === "slope") {
    const isClear = sign * leading.after > Math.abs(leading.difference) / 10;
    return isClear ? leading : undefined;
  }
  // More noise counts only for a method that was asked to look for it.
  return leading.parameter === "sd" && (isAuto || hasMoved) ? undefined : leading;
}

/** Lines that meet at a bend may show a jump that the rows on either side do not. */
function isOvershoot(
  { index, sizes }: Change,
  size: ChangeSize,
  shown: Series,
  noise: number,
): boolean {
  const { column, parameter, difference } = size;
  const isBend = sizes?.some((each) => each.column === column && each.parameter === "slope");
  const values = shown.columns.find(({ name }) => name === column)?.values;
  if (!isBend || !values || !LEVELS.includes(parameter)) return false;
  const [before, after] = [Math.max(0, index - 3), index].map((from) =>
    median(values.subarray(from, from + 3).filter(Number.isFinite)),
  );
  return Math.abs(difference) < 4 * noise && Math.sign(difference) * (after - before) < noise;
}

function detectedBreaches(detection: Detection, shown: Series, { signOf, first }: Rule): Breach[] {
  const { changes, method } = detection;
  const noises = new Map(
    shown.columns.map(({ name, values }) => [name, madNoise(values.filter(Number.isFinite)) || 0]),
  );
  return changes.flatMap((change, position): Breach[] => {
    if (change.index < first || change.tentative) return [];
    const named = change.columns?.length
      ? change.columns
      : (change.sizes ?? []).map(({ column }) => column);
    const moved = [...new Set(named)].filter((name) =>
      change.sizes?.some(({ column }) => column === name),
    );
    // With no size, either way is possible.
    if (moved.length === 0) return [{ column: "", change, isDetected: true, isUndone: false }];
    return moved.flatMap((column) => {
      const [sign, noise] = [signOf(column), noises.get(column) ?? 0];
      const size = offendingSize(change, column, sign, noise, method === "auto");
      if (!size || (sign !== 0 && isOvershoot(change, size, shown, noise))) return [];
      const slack = Math.min(noise, Math.abs(size.difference) / 2);
      const isBack = (later: Change): boolean => {
        const level = levelOf(later, column);
        return (
          level !== undefined &&
          sign * level.difference < 0 &&
          sign * (level.after - size.before) <= slack
        );
      };
      const isUndone = LEVELS.includes(size.parameter) && changes.slice(position + 1).some(isBack);
      return [{ column, change: { ...change, sizes: [size] }, isDetected: true, isUndone }];
    });
  });
}

/** The analysed columns' last rows, in the file's order, with their commits and branches. */
function recentMetrics(series: Series, shown: Series, offset: number): Metric[] {
  const columns = shown.columns.filter(({ levels }) => !levels);
  if (columns.length === 0) return [];
  const rows = Int32Array.from({ length: shown.rows - offset }, (_, row) => offset + row);
  const recent = takeRows({ rows: shown.rows, columns, textColumns: series.textColumns }, rows);
  return metricsOfTable(recent, { groupBy: [], columns: columns.map(({ name }) => name) });
}

/** Whether the rows are not one measurement after another: commits repeat, or branches take turns. */
function isBenchmarkLog({ commits = [], branches = [] }: Metric): boolean {
  const known = commits.filter((commit) => commit !== undefined);
  return (
    new Set(known).size < known.length ||
    (new Set(branches).size > 1 &&
      branches.some((branch) => /^(main|master|trunk)$/.test(branch ?? "")))
  );
}

function checkedBreaches(
  metric: Metric,
  sign: Sign,
  first: number,
): { finding: Finding; isUndone: boolean }[] | undefined {
  const options = { since: `${metric.values.length - Math.max(0, first)}rows`, minChange: 0 };
  const verdict = check([{ ...metric, better: sign < 0 ? "higher" : "lower" }], options);
  if (verdict.status === "unjudged") return undefined;
  const standing = [...verdict.regressions, ...(sign === 0 ? verdict.improvements : [])];
  const undone = verdict.excused.filter(({ why }) => why === "undone" && sign !== 0);
  return [...standing, ...undone]
    .filter(({ kind, index }) => kind === "creep" || index >= first)
    .map((finding) => ({ finding, isUndone: !standing.includes(finding) }));
}

/** What only the default's own result can tell: whether a move is too small, or part of a cycle. */
function matters(
  { size, kind }: Finding,
  { values, name }: Metric,
  detection: Detection,
  index: number,
): boolean {
  const { minChange = 0, minRelativeChange = 0 } = detection.options as Record<
    string,
    number | undefined
  >;
  const { models } = detection.details as { models?: { periods?: unknown[] }[] };
  if (
    Math.abs(size.difference) < minChange ||
    Math.abs(size.relative ?? Infinity) < minRelativeChange
  )
    return false;
  if (!models?.[detection.columns.indexOf(name)]?.periods?.length) return true;
  const sign = Math.sign(size.difference);
  const isBeyond = (value: number): boolean =>
    !(sign * value > sign * (size.after - size.difference / 2));
  return kind === "step" && Array.from(values).slice(0, index).every(isBeyond);
}

/**
 * The moves of a series that break the rule. The default method needs several rows to see a step and
 * takes a creep for a trend, so its result is completed by a check of the newest runs.
 */
export function findBreaches(series: Series, detection: Detection, rule: Rule): Breach[] {
  const shown = shownSeries(series, detection);
  const detected = detectedBreaches(detection, shown, rule);
  if (detection.method !== "auto") return detected;
  const offset = Math.max(0, shown.rows - MOST_ROWS_CHECKED);
  const metrics = recentMetrics(series, shown, offset);
  const others = detected.filter(({ column }) => !metrics.some(({ name }) => name === column));

  const merged = metrics.flatMap((metric) => {
    const column = metric.name;
    const own = detected.filter((breach) => breach.column === column);
    const found = checkedBreaches(metric, rule.signOf(column), rule.first - offset);
    if (!found) return own;
    const checked = found
      .filter(({ finding }) => matters(finding, metric, detection, finding.index))
      .map(({ finding: { kind, index, size, pValue, runs }, isUndone }) => {
        const sizes = [{ column, parameter: kind === "creep" ? "creep" : "level", ...size }];
        const change = { index: index + offset, pValue, sizes };
        return {
          column,
          change,
          isDetected: false,
          isUndone,
          isMissed: kind === "creep" || runs <= NEWEST_RUNS,
        };
      });
    if (isBenchmarkLog(metric)) return checked;
    const isSame = (a: Breach, b: Breach): boolean =>
      Math.abs(a.change.index - b.change.index) <= SAME_STEP;
    return [
      ...own.map((breach) => ({
        ...breach,
        isUndone: breach.isUndone || checked.some((each) => each.isUndone && isSame(each, breach)),
      })),
      ...checked.filter(
        (each) => each.isMissed && !own.some((breach) => !breach.isUndone && isSame(each, breach)),
      ),
    ];
  });
  return [...others, ...merged];
}
