import { createContext, meanAndSd } from "@breakline/core/internal";
import { fft, inverseFft } from "@breakline/core-linalg/internal";
import { createRandom, mean, median } from "@breakline/core-stats";
import { ranks } from "@breakline/core-stats/internal";
import { NEIGHBOURS, nearestSubsequences } from "./neighbours.js";
import { toSignal } from "./signal.js";
import { excerpts, summaryWindow } from "./window-size.js";

/** Fewer rows than this hold too few repeats to learn a shape from. */
const LEAST_ROWS = 700;
const LEAST_WINDOWS = 25;
const WINDOW_EXCERPT_ROWS = 12_000;
/** Longer windows are averaged down to about this many rows. */
const USUAL_WINDOW = 32;
const MOST_STRETCHES = 200;
/** A typical stretch of two windows must have this share of the whole series' sd. */
const LEAST_LOCAL_SPREAD = 0.75;
/** In one minus the correlation with the nearest neighbour. */
const [NEAR_COPY, MOST_MISMATCH] = [0.04, 0.3];
/** Between those two, the mismatch must be below this share of that of noise with the same spectrum. */
const MOST_SHARE_OF_SURROGATE = 0.7;

function localSpread(values: Float64Array, width: number): number {
  const stride = Math.max(width / 2, (values.length - width) / MOST_STRETCHES);
  const sds: number[] = [];
  for (let at = 0; at + width <= values.length; at += stride) {
    sds.push(meanAndSd(values, Math.floor(at), Math.floor(at) + width)[1]);
  }
  return median(sds) / meanAndSd(values)[1];
}

function mismatch(values: Float64Array, width: number): number {
  const { similarities } = nearestSubsequences([values], width, createContext());
  return 1 - median(similarities.filter((_, i) => i % NEIGHBOURS === 0));
}

/** The same spectrum with random phases: as smooth and as seasonal, but with no shape of its own. */
function surrogate(values: Float64Array): Float64Array {
  const [real, imaginary] = [values.slice(), new Float64Array(values.length)];
  const random = createRandom(1);
  fft(real, imaginary);
  for (let k = 0; k < real.length; k++) {
    const [size, angle] = [Math.hypot(real[k], imaginary[k]), 2 * Math.PI * random.uniform()];
    real[k] = size * Math.cos(angle);
    imaginary[k] = size * Math.sin(angle);
  }
  inverseFft(real, imaginary);
  return real;
}

function recurs(excerpt: Float64Array, factor: number, width: number): boolean {
  const averaged = Float64Array.from({ length: excerpt.length / factor }, (_, i) =>
    mean(excerpt.subarray(i * factor, (i + 1) * factor)),
  );
  const signal = toSignal(averaged);
  // On raw values, any two lone spikes in noise look alike.
  const ranked = ranks(signal);
  const own = mismatch(ranked, width);
  if (own > MOST_MISMATCH) return false;
  return own < NEAR_COPY || own < MOST_SHARE_OF_SURROGATE * mismatch(surrogate(ranked), width);
}

/**
 * Whether finite values mostly repeat a shape, many times over and about a steady level, so that
 * `clasp` suits them. It reads a few excerpts, in some milliseconds. A strong season over 700 rows
 * or more is such a shape too. `clasp` is blind to level and size, so where it finds no change, a
 * model of the level may still find one.
 *
 * @example
 * repeatsShape(createRandom(1).normals(1000)); // => false
 */
export function repeatsShape(values: Float64Array): boolean {
  if (values.length < LEAST_ROWS) return false;
  const middle = Math.max(0, (values.length - WINDOW_EXCERPT_ROWS) >> 1);
  const window = summaryWindow(values.subarray(middle, middle + WINDOW_EXCERPT_ROWS));
  if (values.length < LEAST_WINDOWS * window) return false;
  if (!(localSpread(values, 2 * window) >= LEAST_LOCAL_SPREAD)) return false;
  const factor = Math.max(1, Math.floor(window / USUAL_WINDOW));
  const length = factor * (values.length >= 1024 * factor ? 1024 : 512);
  const width = Math.round((2 * window) / factor);
  const [first, second = first, third] = excerpts(values, length);
  const verdict = recurs(first, factor, width);
  return verdict === recurs(second, factor, width) ? verdict : recurs(third, factor, width);
}
