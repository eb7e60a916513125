import { countBelow, sortOrder } from "@breakline/core-stats/internal";

export function squaredDistance(first: Float64Array, second: Float64Array): number {
  let squares = 0;
  for (let j = 0; j < first.length; j++) squares += (first[j] - second[j]) ** 2;
  return squares;
}

/** Finds the nearest of `places`, searching outwards along the first coordinate. */
export function nearestOf(places: readonly Float64Array[]): (point: Float64Array) => number {
  const width = places[0].length;
  const order = sortOrder(places.map((place) => place[0]));
  const firsts = Float64Array.from(order, (i) => places[i][0]);
  const flat = new Float64Array(order.length * width);
  order.forEach((i, rank) => flat.set(places[i], rank * width));
  return (point) => {
    const middle = countBelow(firsts, point[0]);
    let least = Infinity;
    let nearest = 0;
    for (let way = -1; way <= 1; way += 2) {
      for (let i = way < 0 ? middle - 1 : middle; i >= 0 && i < firsts.length; i += way) {
        let squares = (firsts[i] - point[0]) ** 2;
        if (squares >= least) break;
        for (let j = 1; j < width; j++) squares += (flat[i * width + j] - point[j]) ** 2;
        if (squares >= least) continue;
        least = squares;
        nearest = i;
      }
    }
    return order[nearest];
  };
}
