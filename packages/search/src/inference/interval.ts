/**
 * The -2 log-likelihood that the true location loses to the best one has the distribution function
 * (1 − exp(−x/2))², which reaches 95% here (Siegmund, "Confidence sets in change-point problems").
 */
const CUTOFF = -2 * Math.log(1 - Math.sqrt(0.95));
/** Once the profile has climbed this far above the cutoff, it returns with a chance under 0.1%. */
const NO_RETURN = 14;

export interface LocationProfile {
  /** The estimated change point. */
  readonly index: number;
  /** The first and last rows at which it could lie. */
  readonly first: number;
  readonly last: number;
  /** The -2 log-likelihood with the change at a row, up to a constant. */
  readonly deviance: (row: number) => number;
  /** Rows within this distance are all tried. Beyond, steps grow in proportion. 128 where absent. */
  readonly denseReach?: number;
}

/** One side of the profile: its least deviance, and its farthest row within the cutoff. */
interface Side {
  readonly least: number;
  readonly row: number;
  readonly deviance: number;
}

/**
 * Walks outwards. The cutoff counts from the least deviance so far, or from `lowest` if that is
 * lower. Each row also stands for those skipped before it, so long steps never narrow the interval.
 */
function walk(
  profile: LocationProfile,
  direction: 1 | -1,
  atEstimate: number,
  lowest: number,
): Side {
  const { index, first, last, deviance, denseReach = 128 } = profile;
  const room = direction === 1 ? last - index : index - first;
  let least = atEstimate;
  let reach = 0;
  let atReach = -Infinity;
  for (let distance = 1; distance <= room;) {
    const value = deviance(index + direction * distance);
    if (!(value < least + CUTOFF + NO_RETURN)) break;
    least = Math.min(least, value);
    distance += 1 + Math.floor(distance / denseReach);
    if (value > Math.min(least, lowest) + CUTOFF) continue;
    reach = Math.min(room, distance - 1);
    atReach = value;
  }
  return { least, row: index + direction * reach, deviance: atReach };
}

/** The 95% profile likelihood interval for a change's location. It always holds the estimate. */
export function locationInterval(profile: LocationProfile): [low: number, high: number] {
  const atEstimate = profile.deviance(profile.index);
  let left = walk(profile, -1, atEstimate, atEstimate);
  const right = walk(profile, 1, atEstimate, left.least);
  if (left.deviance > right.least + CUTOFF) left = walk(profile, -1, atEstimate, right.least);
  return [left.row, right.row];
}
