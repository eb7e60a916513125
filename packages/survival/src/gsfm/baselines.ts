// Each stratum's baseline is a mixture of lognormals. The strata of a recurrence share its weights
// and scales σ, and differ in their locations θ.
import { defineKernel } from "@breakline/core-linalg/internal";
import { normalCdf } from "@breakline/core-stats";
import { addNormalPrior } from "../blocks.js";
import { binary, type Functions } from "../generated/lognormal-mixture.js";
import { breakSticks, stickGradient, stickWeights } from "../sticks.js";
import { enumerate, type Stratum } from "./strata.js";

const kernel = /* @__PURE__ */ defineKernel<Functions>(binary);

/** Without a floor, a component could shrink onto tied times and make the likelihood infinite. */
const LEAST_SCALE = 0.05;
const CAUCHY_SCALE = 5;

export interface Baseline {
  readonly weights: Float64Array;
  readonly locations: Float64Array;
  readonly scales: Float64Array;
}

export interface BaselineData {
  readonly logTimes: Float64Array;
  readonly events: Float64Array;
  readonly strata: readonly Pick<Stratum, "recurrence" | "group">[];
  /** Each row's place among the strata. */
  readonly stratumOf: readonly number[];
}

type Coordinates = Record<"terms" | "logScales" | "sticks", Float64Array>;

export interface Baselines {
  readonly sizes: Record<keyof Coordinates, number>;
  /**
   * The log density of all that involves the baselines, given each row's exp(η). It writes the
   * gradient, and each row's ln S₀.
   */
  readonly density: (
    at: Coordinates,
    by: Coordinates,
    risks: Float64Array,
    logSurvivals: Float64Array,
  ) => number;
  readonly read: (at: Coordinates, stratum: number) => Baseline;
  readonly release: () => void;
}

export function baselineSurvival(
  { weights, locations, scales }: Baseline,
  logTime: number,
): number {
  return weights.reduce(
    (sum, weight, h) => sum + weight * normalCdf((locations[h] - logTime) / scales[h]),
    0,
  );
}

/** The log of a half-Cauchy density, and its derivative by the log of the scale. */
export const logHalfCauchy = (scale: number): number => -Math.log1p((scale / CAUCHY_SCALE) ** 2);
export const halfCauchySlope = (scale: number): number => -2 / (1 + (CAUCHY_SCALE / scale) ** 2);

/** The terms that add up to each stratum's locations: its own, or with two factors those of equation 4.2. */
function locationTerms(strata: BaselineData["strata"]): { count: number; ofStratum: number[][] } {
  const names = strata.map(({ recurrence, group }): unknown[] =>
    group.length < 2
      ? [[recurrence, group]]
      : [[recurrence], ...group.map((level, factor) => [recurrence, factor, level])],
  );
  const { distinct, places } = enumerate(names.flat());
  const ofStratum = names.map(({ length }, s) => places.slice(s * length, (s + 1) * length));
  return { count: distinct.length, ofStratum };
}

/** The distinct times of each stratum in turn, so that tied rows are worked out once. */
function distinctTimes({ logTimes, strata, stratumOf }: BaselineData): {
  slots: Int32Array;
  bounds: number[];
} {
  const slots = new Int32Array(logTimes.length);
  const bounds = [0];
  for (const s of strata.keys()) {
    const rows = [...stratumOf.keys()].filter((row) => stratumOf[row] === s);
    const { distinct, places } = enumerate(rows.map((row) => logTimes[row]));
    rows.forEach((row, i) => (slots[row] = bounds[s] + places[i]));
    bounds.push(bounds[s] + distinct.length);
  }
  return { slots, bounds };
}

export function openBaselines(data: BaselineData, components: number): Baselines {
  const recurrences = enumerate(data.strata.map(({ recurrence }) => recurrence));
  const terms = locationTerms(data.strata);
  const { slots, bounds } = distinctTimes(data);
  // An odd mixture is evened out by a component of no weight.
  const lanes = components + (components % 2);
  const { functions, buffers, release } = kernel.open({
    times: [Float64Array, 4 * bounds[data.strata.length]],
    mixture: [Float64Array, 3 * lanes],
    scratch: [Float64Array, 3 * lanes],
    sums: [Float64Array, 3 * lanes],
  });
  const { times, mixture, scratch, sums } = buffers;
  slots.forEach((slot, row) => {
    times[4 * slot] = data.logTimes[row];
    times[4 * slot + 1] += data.events[row];
  });
  const part = (block: Float64Array, k: number, size: number): Float64Array =>
    block.subarray(k * size, (k + 1) * size);
  const [logWeights, shares, byLogScale] = [0, 1, 2].map(() => new Float64Array(components));

  function stratumDensity(s: number, at: Coordinates, by: Coordinates): number {
    mixture.fill(0, lanes, 2 * lanes);
    for (const term of terms.ofStratum[s]) {
      for (let h = 0; h < components; h++) mixture[lanes + h] += at.terms[term * components + h];
    }
    const total = functions.likelihood(
      times.byteOffset,
      bounds[s],
      bounds[s + 1],
      8 * lanes,
      mixture.byteOffset,
      scratch.byteOffset,
      sums.byteOffset,
    );
    for (const term of terms.ofStratum[s]) {
      for (let h = 0; h < components; h++) by.terms[term * components + h] += sums[lanes + h];
    }
    for (let h = 0; h < components; h++) {
      shares[h] += sums[h];
      byLogScale[h] += sums[2 * lanes + h];
    }
    return total;
  }

  function recurrenceDensity(k: number, at: Coordinates, by: Coordinates): number {
    const sticks = part(at.sticks, k, components - 1);
    let total = breakSticks(sticks, logWeights);
    for (let h = 0; h < components; h++) {
      mixture[h] = Math.exp(logWeights[h]);
      mixture[2 * lanes + h] = 1 / (LEAST_SCALE + Math.exp(at.logScales[k * components + h]));
      shares[h] = byLogScale[h] = 0;
    }
    for (let s = 0; s < data.strata.length; s++) {
      if (recurrences.places[s] === k) total += stratumDensity(s, at, by);
    }
    for (let h = 0; h < components; h++) {
      const scale = 1 / mixture[2 * lanes + h];
      total += logHalfCauchy(scale) + at.logScales[k * components + h];
      by.logScales[k * components + h] =
        1 + (byLogScale[h] + halfCauchySlope(scale)) * (1 - LEAST_SCALE / scale);
    }
    stickGradient(sticks, shares, part(by.sticks, k, components - 1));
    return total;
  }

  const count = recurrences.distinct.length;
  return {
    sizes: {
      terms: terms.count * components,
      logScales: count * components,
      sticks: count * (components - 1),
    },
    release,
    density(at, by, risks, logSurvivals) {
      for (let i = 2; i < times.length; i += 4) times[i] = 0;
      for (let row = 0; row < slots.length; row++) times[4 * slots[row] + 2] += risks[row];
      let total = addNormalPrior(at.terms, 1, by.terms.fill(0));
      for (let k = 0; k < count; k++) total += recurrenceDensity(k, at, by);
      for (let row = 0; row < slots.length; row++) logSurvivals[row] = times[4 * slots[row] + 3];
      return total;
    },
    read(at, s) {
      const k = recurrences.places[s];
      const scales = part(at.logScales, k, components).map((log) => LEAST_SCALE + Math.exp(log));
      const locations = scales.map((_, h) =>
        terms.ofStratum[s].reduce((sum, term) => sum + at.terms[term * components + h], 0),
      );
      return { weights: stickWeights(part(at.sticks, k, components - 1)), locations, scales };
    },
  };
}
