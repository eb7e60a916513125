import type { Context } from "@breakline/core";
import { symmetricEigen } from "@breakline/core-linalg/internal";
import type { Density } from "./density.js";
import { descendSlope, shiftMean, slopeOf, type Stop } from "./flow.js";
import { squaredDistance } from "./nearest.js";
import type { ClusterSettings } from "./options.js";

const MOST_STEPS = 400;
const MERGING_DISTANCE = 0.3;
const CELL_SIDE = 0.15;
/** A gradient under this share of the mass counts as zero. */
const FLAT = 0.01;
/** Less mass than this is a stray point or two, which make a mode of their own. */
const LEAST_MODE_MASS = 3;

/** The basin of the paths that leave the data. */
export const OUTSIDE = -1;

export type ClusterType = "robust" | "boundary" | "outlier";

export interface Destination extends Stop {
  readonly type: ClusterType;
}

export interface Basins {
  readonly destinations: readonly Destination[];
  /** For each start: its destination or OUTSIDE, and the mass there. */
  readonly labels: Int32Array;
  readonly masses: Float64Array;
}

/** Equation 2.2: a mode, a hollow, or else a saddle or shoulder. */
function typeOf(density: Density, stop: Stop): ClusterType {
  if (stop.mass < LEAST_MODE_MASS) return "outlier";
  if (Math.sqrt(slopeOf(stop)) >= FLAT * stop.mass) return "boundary";
  density.measure(stop.place);
  const { values } = symmetricEigen(density.hessian());
  if (values.every((value) => value < 0)) return "robust";
  return values.every((value) => value > 0) ? "outlier" : "boundary";
}

/** Merges `end` with a known end nearby, keeping the flatter, or adds it. Returns its index. */
function arrive(ends: Stop[], end: Stop): number {
  const known = ends.findIndex(
    ({ place }) => squaredDistance(place, end.place) < MERGING_DISTANCE ** 2,
  );
  if (known < 0) return ends.push(end) - 1;
  if (slopeOf(end) < slopeOf(ends[known])) ends[known] = end;
  return known;
}

/** Follows each start to its destination, or until it enters a cell that an earlier path crossed. */
export function findBasins(
  density: Density,
  starts: readonly Float64Array[],
  { flow, exact }: Pick<ClusterSettings, "flow" | "exact">,
  context: Context,
): Basins {
  const isSlope = flow === "slope";
  const crossed = new Map<string, number>();
  const ends: Stop[] = [];
  const masses = new Float64Array(starts.length);

  function follow(start: number, cells: string[]): number {
    const path: Stop[] = [];
    for (const stop of (isSlope ? descendSlope : shiftMean)(density, starts[start])) {
      if (path.push(stop) === 1) masses[start] = stop.mass;
      if (isSlope && stop.mass < 1) return OUTSIDE;
      if (!exact) {
        const cell = stop.place.map((value) => Math.round(value / CELL_SIDE)).join();
        const label = crossed.get(cell);
        if (label !== undefined) return label;
        cells.push(cell);
      }
      if (path.length <= MOST_STEPS) continue;
      context.warn("not-converged", `Some paths were cut off after ${MOST_STEPS} steps.`);
      break;
    }
    const end = path[path.length - 1];
    return isSlope && end.mass < LEAST_MODE_MASS ? OUTSIDE : arrive(ends, end);
  }

  const labels = Int32Array.from(starts, (_, start) => {
    context.progress(start / starts.length);
    const cells: string[] = [];
    const label = follow(start, cells);
    for (const cell of cells) crossed.set(cell, label);
    return label;
  });
  const destinations = ends.map((end) => ({ ...end, type: typeOf(density, end) }));
  return { destinations, labels, masses };
}
