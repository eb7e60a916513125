import { expect, it } from "vitest";
import { fourierTransform } from "../src/internal.js";
import { powerSpectrum } from "../src/power-spectrum.js";

it.each([1, 2, 7, 16, 45, 101])("transforms %i values as the direct sum does", (length) => {
  const values = new Float64Array(length).map((_, t) => Math.sin(t * t + 1));
  const { real, imaginary } = fourierTransform(length)(values);
  for (let k = 0; k < length; k++) {
    const sum = (wave) =>
      values.reduce((total, value, t) => total + value * wave((-2 * Math.PI * k * t) / length), 0);
    expect(real[k]).toBeCloseTo(sum(Math.cos), 10);
    expect(imaginary[k]).toBeCloseTo(sum(Math.sin), 10);
  }
});

it.each([2, 32, 16_384])("gives the power of %i values as the direct sum does", (length) => {
  const values = new Float64Array(length).map((_, t) => Math.sin(t * t + 1));
  const power = powerSpectrum(values);
  for (let k = 0; k <= length / 2; k += Math.ceil(length / 50)) {
    const sum = (wave) =>
      values.reduce((total, value, t) => total + value * wave((2 * Math.PI * k * t) / length), 0);
    expect(power[k]).toBeCloseTo(sum(Math.cos) ** 2 + sum(Math.sin) ** 2, length > 32 ? 5 : 9);
  }
});
