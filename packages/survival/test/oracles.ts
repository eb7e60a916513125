import { expect } from "vitest";

export const valueOf = ({ density }, position) =>
  density(position, new Float64Array(position.length));

export const derivative = (f, at, step = 1e-5) => (f(at + step) - f(at - step)) / (2 * step);

export function expectGradient(model, position) {
  const gradient = new Float64Array(position.length);
  model.density(position, gradient);
  gradient.forEach((slope, j) => {
    const numeric = derivative((value) => valueOf(model, position.with(j, value)), position[j]);
    expect(Math.abs(slope - numeric)).toBeLessThan(1e-5 * (1 + Math.abs(numeric)));
  });
}

export const scattered = (model, random) => model.start(random).map(() => 0.6 * random.normal());
