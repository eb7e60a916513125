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

/** The discrete Fourier transform, Σ x[t] exp(−2πi kt/n), in place. n must be a power of two. */
export function fft(real: Float64Array, imaginary: Float64Array): void {
  const size = real.length;
  if (size !== nextPowerOfTwo(size)) throw new RangeError(`${size} is not a power of two.`);
  reverseBitOrder(real);
  reverseBitOrder(imaginary);
  const cosines = new Float64Array(size >> 1).map((_, k) => Math.cos((2 * Math.PI * k) / size));
  const sines = new Float64Array(size >> 1).map((_, k) => -Math.sin((2 * Math.PI * k) / size));
  for (let half = 1; half < size; half *= 2) {
    const step = size / (2 * half);
    for (let block = 0; block < size; block += 2 * half) {
      for (let k = 0; k < half; k++) {
        const even = block + k;
        const odd = even + half;
        const turnedReal = real[odd] * cosines[k * step] - imaginary[odd] * sines[k * step];
        const turnedImaginary = real[odd] * sines[k * step] + imaginary[odd] * cosines[k * step];
        real[odd] = real[even] - turnedReal;
        imaginary[odd] = imaginary[even] - turnedImaginary;
        real[even] += turnedReal;
        imaginary[even] += turnedImaginary;
      }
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
