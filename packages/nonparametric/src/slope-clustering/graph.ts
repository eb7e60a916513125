import { toRows } from "@breakline/core-linalg";
import { dot } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { rescale } from "@breakline/core-stats/internal";
import type { Basins } from "./basins.js";
import { squaredDistance } from "./nearest.js";
import { principalAxes } from "./space.js";

/** Algorithm 3: the pairs of a robust and a boundary basin whose points come within 4√d. */
export function joinBasins(
  { destinations, labels }: Basins,
  starts: readonly Float64Array[],
): [robust: number, boundary: number][] {
  const members = destinations.map((): Float64Array[] => []);
  labels.forEach((label, i) => members[label]?.push(starts[i]));
  const limit = 16 * starts[0].length;
  const touch = (first: number, second: number): boolean =>
    members[first].some((a) => members[second].some((b) => squaredDistance(a, b) <= limit));
  const [robust, boundary] = ["robust", "boundary"].map((type) =>
    [...destinations.keys()].filter((k) => destinations[k].type === type),
  );
  return robust.flatMap((first) =>
    boundary
      .filter((second) => touch(first, second))
      .map((second): [number, number] => [first, second]),
  );
}

/** Classical scaling to a plane, which for Euclidean distances is the two principal components. */
export function layOut(places: readonly Float64Array[]): [x: number, y: number][] {
  if (places.length === 0) return [];
  const columns = Array.from(places[0], (_, j) => {
    const values = Float64Array.from(places, (place) => place[j]);
    return rescale(values, mean(values), 1);
  });
  const [first, second] = toRows(principalAxes(columns, 2));
  return places.map((_, i) => {
    const centred = columns.map((values) => values[i]);
    return [dot(first, centred), second ? dot(second, centred) : 0];
  });
}
