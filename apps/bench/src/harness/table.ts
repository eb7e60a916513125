import { mean, standardDeviation } from "@breakline/core-stats";

export interface Table {
  /** Says what was run, and how many times. */
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
}

/** Whole numbers in full, and others to three significant digits. */
export function figure(value: number): string {
  const digits = Number.isInteger(value) ? {} : { maximumSignificantDigits: 3 };
  return value.toLocaleString("en-US", digits);
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}

/** A share of `count` trials, with its standard error in points. */
export function rate(share: number, count: number): string {
  const error = 100 * Math.sqrt((share * (1 - share)) / count);
  return error > 0 ? `${percent(share)} ± ${error.toFixed(1)}` : percent(share);
}

/** The share of the outcomes for which `holds` is true, with its standard error. */
export function rateOf<Outcome>(
  outcomes: readonly Outcome[],
  holds: (outcome: Outcome) => boolean,
): string {
  if (outcomes.length === 0) return "-";
  return rate(outcomes.filter(holds).length / outcomes.length, outcomes.length);
}

/** The mean of independent values, with its standard error unless they are all the same. */
export function estimate(values: readonly number[], digits = 2): string {
  if (values.length === 0) return "-";
  const centre = mean(values).toFixed(digits);
  if (values.every((value) => value === values[0])) return centre;
  return `${centre} ± ${(standardDeviation(values) / Math.sqrt(values.length)).toFixed(digits)}`;
}

/** Prints Markdown, ready for the docs. */
export function printTable({ title, header, rows }: Table): void {
  const cells = [header, ...rows].map((row) =>
    row.map((cell) => (typeof cell === "number" ? figure(cell) : cell)),
  );
  const widths = header.map((_, j) => Math.max(3, ...cells.map((row) => row[j].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  const lines = cells.map(
    (row) => `| ${row.map((cell, j) => cell.padEnd(widths[j])).join(" | ")} |`,
  );
  console.log([title, "", ...lines, ""].join("\n"));
}
