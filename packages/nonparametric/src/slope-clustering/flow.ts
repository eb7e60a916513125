import { dot } from "@breakline/core-linalg/internal";
import type { Density } from "./density.js";

/** Longer steps jump between basins. */
const LONGEST_STEP = 0.25;
const SHORTEST_STEP = 1e-3;

export interface Stop {
  readonly place: Float64Array;
  readonly mass: number;
  readonly gradient: Float64Array;
}

/** The stops of a path, from its start to its destination. */
export type Flow = (density: Density, start: Float64Array) => Iterable<Stop>;

export function slopeOf({ gradient }: Stop): number {
  return dot(gradient, gradient);
}

function stopAt(density: Density, place: Float64Array): Stop {
  return { place, ...density.measure(place) };
}

/** Down the squared gradient, whose own gradient is twice the Hessian times the gradient. */
export function* descendSlope(density: Density, start: Float64Array): Iterable<Stop> {
  let here = stopAt(density, start);
  for (let step = LONGEST_STEP; ; step = Math.min(LONGEST_STEP, 1.5 * step)) {
    yield here;
    const uphill = density.hessianTimes(here.gradient);
    const length = Math.sqrt(dot(uphill, uphill));
    if (length === 0) return;
    for (; ; step /= 2) {
      if (step < SHORTEST_STEP) return;
      const place = here.place.map((value, j) => value - (step * uphill[j]) / length);
      const next = stopAt(density, place);
      if (slopeOf(next) >= slopeOf(here)) continue;
      here = next;
      break;
    }
  }
}

export function* shiftMean(density: Density, start: Float64Array): Iterable<Stop> {
  for (let place = start; ;) {
    const here = stopAt(density, place);
    yield here;
    if (Math.sqrt(slopeOf(here)) < SHORTEST_STEP * here.mass) return;
    place = place.map((value, j) => value + here.gradient[j] / here.mass);
  }
}
