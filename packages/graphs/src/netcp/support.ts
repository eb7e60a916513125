import { dropWeakest } from "@breakline/core-stats/internal";
import { locateChanges, type ChangeDraws } from "../shared/draws.js";
import { evidenceOf, type Regression } from "./evidence.js";

import { NEAR, type SeriesChanges } from "./read-out.js";

type Path = readonly number[];

/** The log Bayes factor that a change needs from its own column. */
const LEAST_SUPPORT = 2;
/** Up to this share of the columns can have faint changes at one row by chance. */
const CHANCE_SHARE = 0.1;

/** The log Bayes factor that chance seldom gives anywhere in the table. */
function beyondChance(regressions: readonly Regression[]): number {
  return Math.log(regressions[0].rows * regressions.length) + 1;
}

function prune(
  path: Path,
  regression: Regression,
  least: number,
  isExempt?: (row: number) => boolean,
): number[] {
  const logEvidence = evidenceOf(regression);
  const support = (start: number, split: number, end: number): number =>
    isExempt?.(split)
      ? Infinity
      : logEvidence(start, split) + logEvidence(split, end) - logEvidence(start, end);
  return dropWeakest(path, regression.rows, support, least);
}

/**
 * A strong lead can put changes in a follower where its values show none, and on short series the
 * prior expects many. So each change needs some support, and one of them more than chance gives.
 */
export function supportedPaths(
  paths: readonly Path[],
  regressions: readonly Regression[],
  draws: readonly ChangeDraws[],
): number[][] {
  const { rows } = regressions[0];
  const least = beyondChance(regressions);
  const hasChange = paths.some((path, j) => prune(path, regressions[j], least).length > 0);
  return paths.map((path, j) => {
    const shown = hasChange ? prune(path, regressions[j], LEAST_SUPPORT) : [];
    return locateChanges(shown, { draws: draws[j] }, { count: rows, level: 0.95, reach: NEAR })
      .filter(({ probability = 0 }) => probability > 0.5)
      .map(({ index }) => index);
  });
}

/**
 * Among many columns one will have a faint change by chance, so a change that few others share needs
 * more. Where there is hardly any such change, the shared ones do not vouch for it at all.
 */
export function withoutStrays(
  own: readonly SeriesChanges[],
  regressions: readonly Regression[],
): SeriesChanges[] {
  const paths = own.map(({ changes }) => changes.map(({ index }) => index));
  const isShared = (row: number): boolean =>
    paths.filter((path) => path.includes(row)).length > Math.max(1, CHANCE_SHARE * own.length);
  const least = Math.log(2 * own.length);
  if (least <= LEAST_SUPPORT) return [...own];
  const keptAt = (support: number): number[][] =>
    paths.map((path, j) => prune(path, regressions[j], support, isShared));
  const supported = keptAt(least);
  const strays = supported.flat().filter((row) => !isShared(row)).length;
  const kept =
    strays <= 1 + CHANCE_SHARE * own.length ? keptAt(beyondChance(regressions)) : supported;
  return own.map((series, j) => {
    return { ...series, changes: series.changes.filter(({ index }) => kept[j].includes(index)) };
  });
}
