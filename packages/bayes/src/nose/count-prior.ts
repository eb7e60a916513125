// The Gamma-IBP prior matters only through the distribution of its number of active atoms, so that
// is worked out once and the sampler never sees the atoms.
import { logGamma } from "@breakline/core-stats/internal";

/** The concentration is Gamma with this shape and scale. */
const SHAPE = 1e-4;
const SCALE = 1000;
const LOG_CONCENTRATION = { from: -14, to: 10, step: 0.25 };
/** The exact table takes a time of the fourth power. Beyond this, the limit for many atoms stands in. */
const MOST_ATOMS_TABULATED = 60;

/** Entry [m][i]: the chance that one more stick break leaves i of m atoms in play. */
function thinningTable(atoms: number, concentration: number): Float64Array[] {
  return Array.from({ length: atoms + 1 }, (_, m) => {
    const row = new Float64Array(m + 1);
    row[m] = concentration / (m + concentration);
    for (let i = m; i > 0; i--) row[i - 1] = (row[i] * i) / (i - 1 + concentration);
    return row;
  });
}

/** Entry k is the chance of k active atoms at one concentration. */
export function countsGiven(atoms: number, concentration: number): Float64Array {
  const thinning = thinningTable(atoms, concentration);
  const size = atoms + 1;
  // Entry m · size + k: m of the atoms to come are still in play, and k so far were active.
  let chances = new Float64Array(size * size).fill(1, atoms * size, atoms * size + 1);
  for (let left = atoms; left > 0; left--) {
    const next = new Float64Array(size * size);
    for (let m = 0; m <= left; m++) {
      for (let i = 0; i <= m; i++) {
        const active = (thinning[m][i] * i) / left;
        const idle = thinning[m][i] - active;
        for (let k = 0; k <= atoms - left; k++) {
          if (i > 0) next[(i - 1) * size + k + 1] += active * chances[m * size + k];
          if (i < left) next[i * size + k] += idle * chances[m * size + k];
        }
      }
    }
    chances = next;
  }
  return chances.slice(0, size);
}

const tables = /* @__PURE__ */ new Map<number, Float64Array>();

function tabulate(atoms: number): Float64Array {
  const { from, to, step } = LOG_CONCENTRATION;
  const chances = new Float64Array(atoms + 1);
  for (let log = from; log <= to; log += step) {
    const scaled = Math.exp(log) / SCALE;
    const weight = step * Math.exp(SHAPE * Math.log(scaled) - scaled - logGamma(SHAPE));
    countsGiven(atoms, Math.exp(log)).forEach((chance, k) => (chances[k] += weight * chance));
  }
  const logChances = chances.map(Math.log);
  tables.set(atoms, logChances);
  return logChances;
}

function untruncated(count: number): number {
  const shapeTerms = logGamma(count + SHAPE) - logGamma(SHAPE) - SHAPE * Math.log1p(SCALE);
  return shapeTerms - logGamma(count + 1) - count * Math.log1p(1 / SCALE);
}

/**
 * ln p(K) for K from 0 to the most that `atoms` and `places` allow. No change is given the chance
 * of one: its literal chance is all but 1, which would charge the first change a factor of 10,000.
 */
export function logCountPrior(atoms: number, places: number): Float64Array {
  const length = Math.min(atoms, places) + 1;
  const prior =
    atoms > MOST_ATOMS_TABULATED
      ? new Float64Array(length).map((_, count) => untruncated(count))
      : (tables.get(atoms) ?? tabulate(atoms)).slice(0, length);
  prior[0] = prior[1];
  return prior;
}
