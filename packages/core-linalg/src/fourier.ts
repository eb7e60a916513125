import { fft, inverseFft, nextPowerOfTwo } from "./fft.js";

export interface FourierCoefficients {
  readonly real: Float64Array;
  readonly imaginary: Float64Array;
}

/** Multiplies the first entries of `target` by those of `factor`. */
function multiplyInto(target: FourierCoefficients, factor: FourierCoefficients): void {
  const { real, imaginary } = target;
  for (let k = 0; k < factor.real.length; k++) {
    const product = real[k] * factor.real[k] - imaginary[k] * factor.imaginary[k];
    imaginary[k] = real[k] * factor.imaginary[k] + imaginary[k] * factor.real[k];
    real[k] = product;
  }
}

function blank(size: number): FourierCoefficients {
  return { real: new Float64Array(size), imaginary: new Float64Array(size) };
}

/**
 * The discrete Fourier transform of real series of any one length, with no padding of the grid.
 * Bluestein's identity, 2kt = k² + t² − (k − t)², turns it into a convolution.
 */
export function fourierTransform(length: number): (values: Float64Array) => FourierCoefficients {
  const size = nextPowerOfTwo(2 * length - 1);
  const [chirp, filter] = [blank(length), blank(size)];
  for (let t = 0; t < length; t++) {
    const angle = (Math.PI * ((t * t) % (2 * length))) / length;
    chirp.real[t] = Math.cos(angle);
    chirp.imaginary[t] = -Math.sin(angle);
    filter.real[t] = filter.real[(size - t) % size] = chirp.real[t];
    filter.imaginary[t] = filter.imaginary[(size - t) % size] = -chirp.imaginary[t];
  }
  fft(filter.real, filter.imaginary);
  return (values) => {
    const work = blank(size);
    work.real.set(values);
    multiplyInto(work, chirp);
    fft(work.real, work.imaginary);
    multiplyInto(work, filter);
    inverseFft(work.real, work.imaginary);
    multiplyInto(work, chirp);
    return { real: work.real.slice(0, length), imaginary: work.imaginary.slice(0, length) };
  };
}
