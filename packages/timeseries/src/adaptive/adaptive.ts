import { CONTRACT_VERSION, defineMonitor, option, type Suspicion } from "@breakline/core";
import { median } from "@breakline/core-stats";
import { contrastAt, midmean, roughnessOf, whiteSpread } from "./blocks.js";
import { learn, LEVELS_KEPT } from "./learn.js";
import { locateStep, valuesSinceChange, type Step } from "./locate.js";
import { BLOCKS, faultIn, freshState, latest, OVERLAP, REFERENCES, TIMES_KEPT } from "./state.js";
import type { AdaptiveState } from "./state.js";

const scratch = /* @__PURE__ */ BLOCKS.map((length) => new Float64Array(length));
/** No threshold is lower than this, so weaker evidence needs no closer look. */
const NOTABLE = 4;
/** The share of a contrast that its step must account for. */
const LASTING = 0.4;
/** The share of a contrast that, if an earlier slope accounts for it, makes it no new change. */
const RAMP = 0.25;
/** Chance makes the latest noise seem larger by up to this factor. */
const NOISE_MARGIN = 1.25;

/** Evidence is a squared normal score, and the contrasts pass h about once in 4 exp(h / 2) rows. */
function threshold(meanRows: number): number {
  return Math.max(NOTABLE, 2 * Math.log(meanRows / 4));
}

/** The square of the normal value that is as rare as Student's `t`, by Wallace's approximation. */
function squaredScore(t: number, degrees: number): number {
  return degrees * Math.log1p((t * t) / degrees) * ((8 * degrees + 1) / (8 * degrees + 3)) ** 2;
}

function contrastOf(
  state: AdaptiveState,
  channel: number,
): { length: number; reference: number; size: number } {
  const length = BLOCKS[Math.floor(channel / REFERENCES.length)];
  const reference = REFERENCES[channel % REFERENCES.length];
  const levels = state.levels[length];
  const clear = valuesSinceChange(state) - (state.count % (length / OVERLAP));
  const size =
    contrastAt(levels, levels.length - 1, length, reference, clear) - state.drifts[channel];
  return { length, reference, size };
}

/** A ramp raises an alarm where it starts. After that, it is the drift that the blocks before show. */
function continuesRamp(
  { levels, steps }: AdaptiveState,
  length: number,
  reference: number,
  size: number,
): boolean {
  const kept = levels[length];
  if (!((steps.at(-1) ?? 0) * size > 0) || kept.length < LEVELS_KEPT) return false;
  const rises = [1, 2, 3, 4].map((block) => kept[block * OVERLAP] - kept[(block - 1) * OVERLAP]);
  return (median(rises) * (reference + 1)) / 2 / size > RAMP;
}

/** A channel's evidence. A move that is over counts for nothing, and a young one for at most `pending`. */
function weigh(
  state: AdaptiveState,
  channel: number,
  minDuration: number,
  pending: number,
): number {
  const { length, reference, size } = contrastOf(state, channel);
  const [spread, degrees] = [state.spreads[channel], state.degrees[channel]];
  if (!(spread > 0 && squaredScore(size / spread, degrees) > NOTABLE)) return 0;
  if (continuesRamp(state, length, reference, size)) return 0;

  // Noise that has grown since it was learnt widens the contrast's spread with it.
  const roughness = roughnessOf(
    latest(state, Math.min(state.values.length, Math.max(32, 2 * length))),
  );
  const growth = Math.min(4, roughness / NOISE_MARGIN / state.roughness) || 1;
  const white = (roughness / NOISE_MARGIN) * whiteSpread(length, reference);
  const evidence = squaredScore(size / Math.max(spread, spread * growth, white), degrees);
  const { held, lasting } = locateStep(state, length, size, minDuration);
  if (lasting < LASTING * Math.abs(size)) return 0;
  return held < minDuration ? Math.min(pending, evidence) : evidence;
}

function strongestStep(state: AdaptiveState, minDuration: number): Step {
  const { length, size } = contrastOf(state, state.evidence.indexOf(Math.max(...state.evidence)));
  return locateStep(state, length, size, minDuration);
}

function locate(state: AdaptiveState, minDuration: number): Suspicion {
  const { age, before, after } = strongestStep(state, minDuration);
  const { rows, times } = state;
  return { index: rows[rows.length - age], time: times.at(-age) ?? undefined, before, after };
}

/**
 * Compares the level of the latest rows with the one before, by what such contrasts have been like.
 *
 * @example
 * const monitor = adaptive();
 * const values = createRandom(1).normals(200).map((noise, row) => noise + (row < 150 ? 0 : 20));
 * Array.from(values).flatMap((value) => monitor.push(value))[0].index; // => 150
 */
export const adaptive = /* @__PURE__ */ defineMonitor({
  contractVersion: CONTRACT_VERSION,
  id: "adaptive",
  summary:
    "A lasting step in the level, among cycles, drift, autocorrelation and spikes that it learns",
  citation:
    'After Eichinger and Kirch, "A MOSUM procedure for the estimation of multiple random change points"',
  options: {
    minDuration: option.integer({
      description: "How many rows a new level must last. Anything shorter is a spike.",
      default: 8,
      min: 4,
      max: 100,
    }),
  },
  test: ({ minDuration }, meanRows) => ({
    start: freshState,
    faultIn,
    step(state: AdaptiveState, value, { index, time }) {
      state.count++;
      state.values.push(value);
      state.rows.push(index);
      if (state.times.push(time ?? null) > 2 * TIMES_KEPT) state.times.splice(0, TIMES_KEPT);
      const learns = state.count >= state.nextLesson;
      if (learns) learn(state);
      let evidence = 0;
      for (let channel = 0; channel < state.evidence.length; channel++) {
        const length = BLOCKS[Math.floor(channel / REFERENCES.length)];
        const isDue = state.count % (length / OVERLAP) === 0 && state.count >= length;
        if (isDue && !learns && channel % REFERENCES.length === 0) {
          const levels = state.levels[length];
          if (
            levels.push(midmean(latest(state, length, scratch[channel / REFERENCES.length]))) >
            LEVELS_KEPT
          )
            levels.shift();
        }
        if (isDue || learns)
          state.evidence[channel] = weigh(state, channel, minDuration, threshold(meanRows));
        evidence = Math.max(evidence, state.evidence[channel]);
      }
      return evidence;
    },
    threshold,
    locate: (state: AdaptiveState) => locate(state, minDuration),
    goOn(state: AdaptiveState) {
      const { age, before, after } = strongestStep(state, minDuration);
      state.changes.push(state.rows[state.rows.length - age]);
      state.steps.push(after - before);
      state.evidence.fill(0);
      // An alarm may be the first sign of a cycle or of new noise.
      state.nextLesson = Math.min(state.nextLesson, state.count + 4 * BLOCKS[0]);
      state.nextSearch = Math.min(state.nextSearch, state.count + 32 * BLOCKS[0]);
    },
  }),
});
