import { readDate } from "../cells/date.js";
import type { Cell } from "../cells/kind.js";

/** 1990, and as R, the IMF, the FAO and the World Bank's DataBank write it in a header. */
const YEAR = /^(?:[XYF]|FY ?|YR|y)?((?:1[5-9]|2[01])\d\d)(?:\.0| \[YR\d{4}\]| ?[*pPeE])?$/;
const LEAST_HEADINGS = 3;
const MOST_YEARS_APART = 10;

function headingText(cell: Cell): string {
  const text = String(cell).trim();
  return YEAR.exec(text)?.[1] ?? text.replace(/^X(?=\d+\.\d+\.\d+$)/, "");
}

function isInOrder(positions: readonly number[], mostApart: number): boolean {
  const steps = positions.slice(1).map((position, i) => position - positions[i]);
  return steps.every((step) => step * steps[0] > 0 && Math.abs(step) <= mostApart);
}

/**
 * Where most of a row is years or dates in order: each cell's time, or undefined for the other
 * cells. Otherwise undefined.
 */
export function timeHeadings(row: readonly Cell[]): (string | undefined)[] | undefined {
  if (row.length < LEAST_HEADINGS) return undefined;
  const texts = row.map(headingText);
  const years = texts.map((text) => (YEAR.test(text) ? Number(text) : NaN));
  const dates = (order: "dmy" | "mdy") => (): number[] =>
    texts.map((text) => readDate(text, order)?.at ?? NaN);
  for (const read of [() => years, dates("mdy"), dates("dmy")]) {
    const positions = read();
    const found = positions.filter(Number.isFinite);
    const others = positions.filter((at, j) => Number.isNaN(at) && /^\d/.test(texts[j])).length;
    const isMost = found.length >= LEAST_HEADINGS && found.length * 2 >= Math.min(row.length, 16);
    if (
      isMost &&
      others === 0 &&
      isInOrder(found, positions === years ? MOST_YEARS_APART : Infinity)
    )
      return texts.map((text, j) => (Number.isNaN(positions[j]) ? undefined : text));
  }
  return undefined;
}
