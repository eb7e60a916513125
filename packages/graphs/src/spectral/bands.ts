import { invalidOption } from "@breakline/core";

/** In the user's units of frequency. */
export type Band = readonly [low: number, high: number];

export function requireBelowNyquist(name: string, values: readonly number[], rate: number): void {
  if (values.length > 0 && values.every((value) => value <= rate / 2)) return;
  const expected = `frequencies from 0 to ${rate / 2}, which is half the \`samplingRate\``;
  throw invalidOption(name, values, expected);
}

export function resolveBands(bounds: readonly number[], samplingRate: number): Band[] {
  requireBelowNyquist("bands", bounds, samplingRate);
  if (bounds.length < 2 || bounds.some((bound, i) => bound <= bounds[i - 1])) {
    throw invalidOption("bands", bounds, "two or more rising frequencies");
  }
  return bounds.slice(1).map((high, i) => [bounds[i], high]);
}

/** The centres of the most equal windows, each at least `width` wide, that fit in the band. */
export function tileBand([low, high]: Band, width: number): number[] {
  const count = Math.max(1, Math.floor((high - low) / width));
  return Array.from({ length: count }, (_, i) => low + ((i + 0.5) * (high - low)) / count);
}
