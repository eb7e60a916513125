import { fft, twiddleFactors } from "./fft.js";

/**
 * |Σ x[t] exp(−2πi kt/n)|² for k from 0 to n/2, where n is a power of two. Even and odd rows go
 * through one complex transform of half the size, and are parted afterwards by its symmetry.
 */
export function powerSpectrum(values: Float64Array): Float64Array {
  const half = values.length / 2;
  const real = new Float64Array(half);
  const imaginary = new Float64Array(half);
  for (let i = 0; i < half; i++) {
    real[i] = values[2 * i];
    imaginary[i] = values[2 * i + 1];
  }
  fft(real, imaginary);

  const twiddles = twiddleFactors(2 * half);
  const power = new Float64Array(half + 1);
  for (let k = 0; 2 * k <= half; k++) {
    const mirror = k === 0 ? 0 : half - k;
    const evenReal = (real[k] + real[mirror]) / 2;
    const evenImaginary = (imaginary[k] - imaginary[mirror]) / 2;
    const oddReal = (imaginary[k] + imaginary[mirror]) / 2;
    const oddImaginary = (real[mirror] - real[k]) / 2;
    const cosine = twiddles[2 * (half + k)];
    const sine = -twiddles[2 * (half + k) + 1];
    const turnedReal = oddReal * cosine + oddImaginary * sine;
    const turnedImaginary = oddImaginary * cosine - oddReal * sine;
    power[k] = (evenReal + turnedReal) ** 2 + (evenImaginary + turnedImaginary) ** 2;
    power[half - k] = (evenReal - turnedReal) ** 2 + (evenImaginary - turnedImaginary) ** 2;
  }
  return power;
}
