import type { ChartPanel } from "@breakline/core";
import { thin } from "../model/thin.js";

/** A tiny picture of a series. Heights run from 0 to 1, with NaN for a gap; marks from 0 to 1 along it. */
export interface Sparkline {
  readonly heights: Float32Array;
  readonly marks: readonly number[];
}

/** Text formats leave pictures out. */
export type OverviewCell = string | Sparkline;

export interface OverviewTable {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly OverviewCell[])[];
  /** How many further rows are not shown. */
  readonly omitted: number;
  /** A shell command that tells more, for the text formats. */
  readonly command?: string;
}

/** A summary of many results, for any format. */
export interface Overview {
  readonly title: string;
  readonly subtitle: string;
  readonly tables: readonly OverviewTable[];
  /** Text formats leave these out. */
  readonly charts?: readonly ChartPanel[];
}

const RUNS = 55;

/** The lowest and highest value of each run of rows, in their own order: a spike stays one, and a step is not made one. */
export function sparkline(values: Float64Array, changePoints: readonly number[]): Sparkline {
  const extremes = new Float64Array(2 * RUNS).fill(NaN);
  let [low, high] = [Infinity, -Infinity];
  for (let run = 0; run < RUNS; run++) {
    const [start, end] = [run, run + 1].map((edge) => Math.ceil((edge * values.length) / RUNS));
    const ends = thin(values, undefined, 2, start, end).ys.filter((value) => value !== null);
    extremes.set(ends, 2 * run);
    [low, high] = [Math.min(low, ...ends), Math.max(high, ...ends)];
  }
  const heights = Float32Array.from(extremes, (value) =>
    value === low && low === high ? 0.5 : (value / 2 - low / 2) / (high / 2 - low / 2),
  );
  return { heights, marks: changePoints.slice(0, 100).map((index) => index / values.length) };
}

function codeSpan(text: string): string {
  return `\`${text.replace(/\p{Cc}/gu, " ").replaceAll("`", "'")}\``;
}

/** A code span keeps a name from becoming markup, a link or a mention. */
function markdownCell(cell: OverviewCell): string {
  if (typeof cell !== "string" || cell === "") return "";
  if (/^[\w ,.:;µ/%+−→<=()-]*$/.test(cell) && !/<\S|_|www\.|:\/\//i.test(cell)) return cell;
  return codeSpan(cell.replace(/\\*\|/g, "\\|"));
}

/** A sentence may hold a name too, such as a branch's. */
function markdownSentence(text: string): string {
  return text.split(" ").map(markdownCell).join(" ");
}

/**
 * GitHub-flavoured Markdown, fit for a comment on a pull request.
 *
 * @example
 * markdownOverview({ title: "Nightly", subtitle: "", tables: [] }).includes("Nightly"); // => true
 */
export function markdownOverview({ title, subtitle, tables }: Overview): string {
  const blocks = tables.flatMap(({ title, header, rows, omitted, command }) => {
    const cells = rows.map((row) => row.map(markdownCell));
    const kept = [...header.keys()].filter((j) => cells.some((row) => row[j]));
    const lines = [header, header.map(() => "---"), ...cells].map(
      (row) => `| ${kept.map((j) => row[j]).join(" | ")} |`,
    );
    return [
      `#### ${markdownSentence(title)}`,
      command && codeSpan(command),
      lines.join("\n"),
      omitted > 0 && `And ${omitted} more.`,
    ];
  });
  const heading = [`### ${markdownSentence(title)}`, markdownSentence(subtitle)];
  return `${[...heading, ...blocks].filter(Boolean).join("\n\n")}\n`;
}
