import { adjustPValues, chiSquaredTail, normalCdf } from "@breakline/core-stats";
import type { EntryEstimate } from "./debias.js";

/** The real or imaginary part of an entry, in the data's units. */
export interface PartInterval {
  readonly estimate: number;
  readonly standardError: number;
  readonly interval: readonly [low: number, high: number];
  readonly pValue: number;
  /** Benjamini and Hochberg's, among all the parts at this frequency. */
  readonly adjustedPValue: number;
}

/** An entry of the inverse spectrum before, less that after. `from` ≤ `to` index the columns. */
export interface EntryTest {
  readonly from: number;
  readonly to: number;
  readonly real: PartInterval;
  /** Absent on the diagonal, at frequency 0 and at half the sampling rate. */
  readonly imaginary?: PartInterval;
  /** Of Wald's test that both parts are zero. */
  readonly pValue: number;
  /** Benjamini and Hochberg's, among the entries at this frequency. */
  readonly adjustedPValue: number;
}

export interface EstimatedEntry extends EntryEstimate {
  readonly from: number;
  readonly to: number;
  readonly isReal: boolean;
  /** What turns it into the data's units. */
  readonly unit: number;
}

function partInterval(
  value: number,
  variance: number,
  unit: number,
  quantile: number,
): PartInterval {
  const [estimate, standardError] = [value * unit + 0, Math.sqrt(variance) * unit];
  const reach = quantile * standardError;
  const pValue = 2 * normalCdf(-Math.abs(value) / Math.sqrt(variance));
  const interval = [estimate - reach, estimate + reach] as const;
  return { estimate, standardError, interval, pValue, adjustedPValue: pValue };
}

function waldTest({ real, imaginary, spread: [xx, yy, xy], isReal }: EstimatedEntry): number {
  const determinant = xx * yy - xy * xy;
  // Perfectly coherent columns leave the two parts one degree of freedom between them.
  if (isReal || !(determinant > 1e-12 * xx * yy)) return chiSquaredTail(real ** 2 / xx, 1);
  const form = yy * real ** 2 - 2 * xy * real * imaginary + xx * imaginary ** 2;
  return chiSquaredTail(form / determinant, 2);
}

/** Intervals of `quantile` standard errors, and tests, for the entries at one frequency. */
export function testEntries(entries: readonly EstimatedEntry[], quantile: number): EntryTest[] {
  const parts = entries.map(({ real, imaginary, spread, unit, isReal }) =>
    (isReal ? [real] : [real, imaginary]).map((value, i) =>
      partInterval(value, spread[i], unit, quantile),
    ),
  );
  const adjustedParts = adjustPValues(parts.flat().map(({ pValue }) => pValue));
  const pValues = entries.map(waldTest);
  const adjusted = adjustPValues(pValues);
  let position = 0;
  return entries.map(({ from, to }, i) => {
    const [real, imaginary] = parts[i].map((part) => ({
      ...part,
      adjustedPValue: adjustedParts[position++],
    }));
    return {
      from,
      to,
      real,
      ...(imaginary && { imaginary }),
      pValue: pValues[i],
      adjustedPValue: adjusted[i],
    };
  });
}
