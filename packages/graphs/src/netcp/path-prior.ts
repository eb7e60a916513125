import { FADED, fillHazard, logPathChance, totalWeight, type NetworkState } from "./network.js";

/** What the rest of the network says about one series' path, relative to a path with no change. */
export interface PathPrior {
  /** At each row, the odds of a change. */
  readonly odds: Float64Array;
  readonly followers: number;
  /** For how many rows a change is felt by any follower. */
  readonly reach: number;
  /**
   * By row, and by age, with the followers side by side. A change at s that is still the last at
   * row t multiplies the weight by 1 + surprise[t] × impulse[t − s − 1], for each follower.
   */
  readonly surprises: Float64Array;
  readonly impulses: Float64Array;
  /** The log chance of the path with no change, and of the followers' paths given that. */
  readonly logQuiet: number;
}

export type PriorBuffers = Pick<PathPrior, "odds" | "surprises" | "impulses">;

export function priorBuffers(rows: number, width: number): PriorBuffers {
  const [surprises, impulses] = [0, 1].map(() => new Float64Array((rows + 1) * width));
  return { odds: new Float64Array(rows), surprises, impulses };
}

export function pathPrior(
  { paths, hazards }: NetworkState,
  series: number,
  buffers: PriorBuffers,
): PathPrior {
  const { odds, surprises, impulses } = buffers;
  const rows = odds.length;
  const following = hazards.flatMap(({ leads }, k) =>
    leads[series] ? [{ k, lead: leads[series] }] : [],
  );
  const followers = following.length;
  const slowest = Math.min(1, ...following.map(({ lead }) => lead.decay));
  const reach = Math.min(rows, Math.ceil(Math.log(FADED) / Math.log1p(-slowest)));
  let logQuiet = 0;
  following.forEach(({ k, lead }, slot) => {
    const unled = fillHazard(odds, hazards[k], paths, series);
    logQuiet += logPathChance(unled, paths[k]);
    for (let row = 1; row < rows; row++) surprises[row * followers + slot] = -1 / (1 - unled[row]);
    for (const row of paths[k]) surprises[row * followers + slot] = 1 / unled[row];
    surprises[rows * followers + slot] = 0;
    let impulse = (lead.weight * lead.decay) / totalWeight(hazards[k]);
    for (let age = 0; age < reach; age++, impulse *= 1 - lead.decay) {
      if (impulse <= FADED) impulse = 0;
      impulses[age * followers + slot] = impulse;
    }
  });
  logQuiet += logPathChance(fillHazard(odds, hazards[series], paths), []);
  for (let row = 1; row < rows; row++) odds[row] /= 1 - odds[row];
  return { odds, followers, reach, surprises, impulses, logQuiet };
}

/** What the followers' row `row` makes of a segment that began at `start` and held the row before. */
export function followerFactor(prior: PathPrior, start: number, row: number): number {
  const { followers, surprises, impulses } = prior;
  const age = row - start - 1;
  let factor = 1;
  if (start === 0 || age >= prior.reach) return factor;
  for (let k = 0; k < followers; k++)
    factor *= 1 + surprises[row * followers + k] * impulses[age * followers + k];
  return factor;
}
