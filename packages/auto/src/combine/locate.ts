import { locationInterval } from "@breakline/search";
import { bestRow } from "../signal/best-row.js";
import type { Cluster, Finding } from "./gather.js";

/** The rows on which the correlation of two columns' noise is measured. */
const SAMPLED_ROWS = 500;
const MOST_COMPARED = 20;

export interface Located extends Cluster {
  readonly interval: readonly [low: number, high: number];
}

function correlation(left: Float64Array, right: Float64Array): number {
  const stride = Math.ceil(left.length / SAMPLED_ROWS);
  let [cross, leftSquares, rightSquares] = [0, 0, 0];
  for (let row = 0; row < left.length; row += stride) {
    cross += left[row] * right[row];
    leftSquares += left[row] * left[row];
    rightSquares += right[row] * right[row];
  }
  return cross / Math.sqrt(leftSquares * rightSquares) || 0;
}

/** How many times over these findings count the same noise, judged against the strongest. */
function redundancy(findings: readonly Finding[], remainders: readonly Float64Array[]): number {
  const columns = [...new Set(findings.flatMap(({ column }) => column ?? []))];
  const others = columns.slice(1, MOST_COMPARED + 1);
  if (others.length === 0) return 1;
  const byChance = 1 / Math.sqrt(Math.min(SAMPLED_ROWS, remainders[0].length));
  let shared = 0;
  for (const other of others) {
    shared += Math.abs(correlation(remainders[columns[0]], remainders[other])) - byChance;
  }
  return 1 + (Math.max(0, shared) / others.length) * (columns.length - 1);
}

/** Places each change by the sum of its findings' profiles, and gives it its interval. */
export function locate(
  clusters: readonly Cluster[],
  remainders: readonly Float64Array[],
  rows: number,
  minSize: number,
): Located[] {
  const located: Located[] = [];
  clusters.forEach(({ index: guess, findings }, i) => {
    const usable = findings.filter(({ first, last }) => first <= guess && guess <= last);
    const repeats = redundancy(usable, remainders);
    const profile = {
      first: Math.max(...usable.map(({ first }) => first)),
      last: Math.min(...usable.map(({ last }) => last)),
      deviance: (row: number) =>
        usable.reduce((total, each) => total + each.deviance(row), 0) / repeats,
    };
    const first = Math.max(profile.first, (located[i - 1]?.index ?? 0) + minSize);
    const last = Math.min(profile.last, (clusters[i + 1]?.index ?? rows) - minSize);
    const index = findings.length > 1 ? bestRow({ ...profile, first, last }, guess) : guess;
    located.push({ index, findings, interval: locationInterval({ ...profile, index }) });
  });
  return located;
}
