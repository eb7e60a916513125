/** Each coarse pass tries this many rows on either side. */
const ZOOM = 4;
/** A rise in -2 log-likelihood that a location's profile does not come back from. */
const HOPELESS = 25;

/** The -2 log-likelihood with a change at each row from `first` to `last`, up to a constant. */
export interface Profile {
  readonly first: number;
  readonly last: number;
  readonly deviance: (row: number) => number;
}

/** A good row within about `reach` of `guess`, from coarse to fine, in logarithmic time. */
export function zoomIn({ first, last, deviance }: Profile, guess: number, reach: number): number {
  let best = guess;
  let least = deviance(guess);
  for (let step = reach; step > 1;) {
    const centre = best;
    const count = Math.min(ZOOM, step);
    step = Math.ceil(step / ZOOM);
    for (let row = centre - count * step; row <= centre + count * step; row += step) {
      if (row < first || row > last || row === centre) continue;
      const value = deviance(row);
      if (value >= least) continue;
      least = value;
      best = row;
    }
  }
  return best;
}

export function roughRow(profile: Profile, guess: number): number {
  return zoomIn(profile, guess, Math.max(guess - profile.first, profile.last - guess));
}

/**
 * The best row: it zooms in from `guess`, then tries every row outwards until there is no hope.
 * `unit` is what one unit of -2 log-likelihood is worth in the profile.
 */
export function bestRow(profile: Profile, guess: number, unit = 1): number {
  const { first, last, deviance } = profile;
  const centre = roughRow(profile, guess);
  let best = centre;
  let least = deviance(centre);
  for (const direction of [-1, 1]) {
    for (let row = centre + direction; row >= first && row <= last; row += direction) {
      const value = deviance(row);
      if (!(value < least + HOPELESS * unit)) break;
      if (value >= least) continue;
      least = value;
      best = row;
    }
  }
  return best;
}
