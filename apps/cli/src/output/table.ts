import { displayWidth, printable, wrap, type Paint, type Style } from "./style.js";

export interface TableColumn {
  readonly title: string;
  readonly alignRight?: boolean;
  readonly paint?: Paint;
}

/** Aligned lines under a header. A column with nothing in it is left out, and cells are made printable. */
export function formatTable(
  columns: readonly TableColumn[],
  rows: readonly (readonly string[])[],
  style: Style,
): string[] {
  const cells = [columns.map(({ title }) => title), ...rows.map((row) => row.map(printable))];
  const kept = [...columns.keys()].filter((j) => rows.some((row) => row[j]));
  const widths = columns.map((_, j) =>
    cells.reduce((most, row) => Math.max(most, displayWidth(row[j] ?? "")), 0),
  );
  return cells.map((row, i) => {
    const padded = kept.map((j) => {
      const { alignRight, paint = String } = columns[j];
      const text = row[j] ?? "";
      const padding = " ".repeat(widths[j] - displayWidth(text));
      const painted = i === 0 ? style.dim(text) : paint(text);
      return alignRight ? padding + painted : painted + padding;
    });
    return padded.join("  ").trimEnd();
  });
}

/** Indented terms, each with its description wrapped beside it. */
export function formatTerms(
  terms: readonly (readonly [term: string, description: string])[],
  style: Style,
): string[] {
  const termWidth = Math.max(...terms.map(([term]) => term.length));
  return terms.flatMap(([term, description]) =>
    wrap(description, Math.max(30, style.width - termWidth - 4)).map(
      (line, i) =>
        `  ${i === 0 ? style.cyan(term.padEnd(termWidth)) : " ".repeat(termWidth)}  ${line}`,
    ),
  );
}

export function joinLines(lines: readonly string[]): string {
  return `${lines.join("\n")}\n`;
}
