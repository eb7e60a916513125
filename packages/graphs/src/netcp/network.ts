import type { Random } from "@breakline/core-stats";

/** How a change in one series raises another's hazard: the paper's W and q. */
export interface Lead {
  readonly weight: number;
  /** The impulse is geometric with this chance, so its mean delay is the reciprocal. */
  readonly decay: number;
}

/** What sets one series' hazard of a change. */
export interface Hazard {
  /** The weight of its own background. */
  readonly ownWeight: number;
  /** The hazard far from any leader's change. Holding this, not the paper's q₀, helps mixing. */
  readonly baseRate: number;
  /** By the index of the leading series; absent where it does not lead. */
  readonly leads: readonly (Lead | undefined)[];
}

export interface NetworkState {
  /** Each series' change points, in rising order. */
  readonly paths: (readonly number[])[];
  readonly hazards: Hazard[];
  /** The prior chance that a pair has an edge. */
  density: number;
}

export const MOST_DENSITY = 0.2;
/** An impulse below this is over. */
export const FADED = 1e-10;

export function drawLead(random: Random): Lead {
  return { weight: random.exponential(), decay: random.uniform() };
}

export function withLead(hazard: Hazard, leader: number, lead: Lead | undefined): Hazard {
  return { ...hazard, leads: hazard.leads.with(leader, lead) };
}

export function totalWeight({ ownWeight, leads }: Hazard): number {
  let total = ownWeight;
  for (const lead of leads) total += lead?.weight ?? 0;
  return total;
}

export function countLeads({ hazards }: NetworkState): number {
  return hazards.reduce((count, { leads }) => count + leads.filter(Boolean).length, 0);
}

/** The density of the base rate, when the paper's q₀ = baseRate × total / ownWeight is uniform. */
export function logBaseRatePrior(hazard: Hazard): number {
  const stretch = totalWeight(hazard) / hazard.ownWeight;
  return hazard.baseRate * stretch < 1 ? Math.log(stretch) : -Infinity;
}

/** Sets `out` to the hazard at each row, as if the series `silent` had no changes. */
export function fillHazard(
  out: Float64Array,
  hazard: Hazard,
  paths: NetworkState["paths"],
  silent = -1,
): Float64Array {
  const total = totalWeight(hazard);
  out.fill(hazard.baseRate);
  hazard.leads.forEach((lead, leader) => {
    if (!lead || leader === silent) return;
    const path = paths[leader];
    for (let k = 0; k < path.length; k++) {
      const last = k + 1 < path.length ? path[k + 1] : out.length - 1;
      let impulse = (lead.weight * lead.decay) / total;
      for (let row = path[k] + 1; row <= last && impulse > FADED; row++) {
        out[row] += impulse;
        impulse *= 1 - lead.decay;
      }
    }
  });
  return out;
}

/** The log chance of changes at exactly those rows. */
export function logPathChance(hazards: Float64Array, path: readonly number[]): number {
  let total = 0;
  let product = 1;
  for (let k = 0, row = 1; k <= path.length; k++, row++) {
    const next = k < path.length ? path[k] : hazards.length;
    for (; row < next; row++) {
      product *= 1 - hazards[row];
      if (product > 1e-100) continue;
      total += Math.log(product);
      product = 1;
    }
    if (row < hazards.length) product *= hazards[row];
    if (product > 1e-100) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}
