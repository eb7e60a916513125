export function nextPowerOfTwo(size: number): number {
  return size <= 1 ? 1 : 2 ** (32 - Math.clz32(size - 1));
}

function reverseBitOrder(values: Float64Array): void {
  for (let i = 1, j = 0; i < values.length; i++) {
    let bit = values.length >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i >= j) continue;
    const held = values[i];
    values[i] = values[j];
    values[j] = held;
  }
}

/** Longer tables of twiddle factors are not kept between calls. */
const MOST_KEPT = 2 ** 17;
/** This many complex values fit in a processor's cache. */
const CACHED_SIZE = 2048;

let kept = new Float64Array(0);

/** Entry `half + k` is exp(−πi k/half), as a real and an imaginary part, for each `half < size`. */
export function twiddleFactors(size: number): Float64Array {
  if (kept.length >= 2 * size) return kept;
  const table = new Float64Array(2 * size);
  const half = size >> 1;
  for (let k = 0; k < half; k++) {
    table[size + 2 * k] = Math.cos((Math.PI * k) / half);
    table[size + 2 * k + 1] = -Math.sin((Math.PI * k) / half);
  }
  for (let entry = half - 1; entry > 0; entry--) {
    table[2 * entry] = table[4 * entry];
    table[2 * entry + 1] = table[4 * entry + 1];
  }
  if (size <= MOST_KEPT) kept = table;
  return table;
}

/** Joins the transforms of length `half` in `[start, end)` in pairs. */
function butterflies(
  real: Float64Array,
  imaginary: Float64Array,
  twiddles: Float64Array,
  start: number,
  end: number,
  half: number,
): void {
  for (let block = start; block < end; block += 2 * half) {
    for (let even = block, at = 2 * half; even < block + half; even++, at += 2) {
      const odd = even + half;
      const turnedReal = real[odd] * twiddles[at] - imaginary[odd] * twiddles[at + 1];
      const turnedImaginary = real[odd] * twiddles[at + 1] + imaginary[odd] * twiddles[at];
      real[odd] = real[even] - turnedReal;
      imaginary[odd] = imaginary[even] - turnedImaginary;
      real[even] += turnedReal;
      imaginary[even] += turnedImaginary;
    }
  }
}

/** The discrete Fourier transform, Σ x[t] exp(−2πi kt/n), in place. n must be a power of two. */
export function fft(real: Float64Array, imaginary: Float64Array): void {
  const size = real.length;
  if (size !== nextPowerOfTwo(size)) throw new RangeError(`${size} is not a power of two.`);
  reverseBitOrder(real);
  reverseBitOrder(imaginary);
  const twiddles = twiddleFactors(size);
  const piece = Math.min(size, CACHED_SIZE);
  for (let end = piece; end <= size; end += piece) {
    // Each stage is done as soon as its values are ready, while they are still in the cache.
    for (let half = 1; end % (2 * half) === 0; half *= 2) {
      butterflies(real, imaginary, twiddles, end - Math.max(piece, 2 * half), end, half);
    }
  }
}

/** Undoes `fft`, in place. */
export function inverseFft(real: Float64Array, imaginary: Float64Array): void {
  fft(imaginary, real);
  for (let i = 0; i < real.length; i++) {
    real[i] /= real.length;
    imaginary[i] /= real.length;
  }
}
