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

/** The rows tried on one side, outwards, and the deviance at each. */
interface Walk {
  readonly rows: number[];
  readonly deviances: number[];
  readonly least: number;
}

/** Each row also stands for those skipped before it, so that long steps never narrow the interval. */
function walk(profile: LocationProfile, direction: 1 | -1, atEstimate: number): Walk {
  const { index, first, last, deviance, denseReach = 128 } = profile;
  const room = direction === 1 ? last - index : index - first;
  const rows: number[] = [];
  const deviances: number[] = [];
  let least = atEstimate;
  for (let distance = 1; distance <= room;) {
    const value = deviance(index + direction * distance);
    if (!(value < least + CUTOFF + NO_RETURN)) break;
    least = Math.min(least, value);
    distance += 1 + Math.floor(distance / denseReach);
    rows.push(index + direction * Math.min(room, distance - 1));
    deviances.push(value);
  }
  return { rows, deviances, least };
}

/** The 95% profile likelihood interval for a change's location. It always holds the estimate. */
export function locationInterval(profile: LocationProfile): [low: number, high: number] {
  const atEstimate = profile.deviance(profile.index);
  const left = walk(profile, -1, atEstimate);
  const right = walk(profile, 1, atEstimate);
  const ceiling = Math.min(left.least, right.least) + CUTOFF;
  const farthest = ({ rows, deviances }: Walk): number =>
    rows.findLast((_, i) => deviances[i] <= ceiling) ?? profile.index;
  return [farthest(left), farthest(right)];
}
