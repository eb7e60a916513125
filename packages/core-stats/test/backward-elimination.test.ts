import { describe, expect, it } from "vitest";
import { dropWeakest, eliminateBackward, splitGainOf } from "../src/backward-elimination.js";
import { createRandom } from "../src/random.js";

/** Scores every change afresh at each step. */
function eliminateNaively(edges, gainOf, least) {
  const [left, dropped] = [[...edges], []];
  for (;;) {
    const gains = left.slice(2).map((end, k) => gainOf(left[k], left[k + 1], end));
    const weakest = gains.indexOf(Math.min(...gains));
    if (!(gains[weakest] <= least)) return { kept: left.slice(1, -1), gains, dropped };
    dropped.push(...left.splice(weakest + 1, 1));
  }
}

describe("backward elimination", () => {
  it("drops what rescoring every change drops, in the same order, ties included", () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 200; trial++) {
      const edges = Array.from({ length: 2 + random.integer(12) }, (_, i) => 5 + i);
      const table = Array.from({ length: 400 }, () => random.integer(6));
      const gainOf = splitGainOf((start, end) => table[20 * start + end]);
      const least = random.integer(6) - 4;
      const { kept, dropped } = eliminateBackward(edges, gainOf, (gain) => gain <= least);
      expect({
        kept: kept.map(({ index }) => index),
        gains: kept.map(({ gain }) => gain),
        dropped: dropped.map(({ index }) => index),
      }).toEqual(eliminateNaively(edges, gainOf, least));
    }
  });

  it("can stop at a count", () => {
    const { kept } = eliminateBackward(
      [0, 1, 2, 3, 4, 9],
      (_, split) => split,
      (_, remaining) => remaining > 2,
    );
    expect(kept.map(({ index }) => index)).toEqual([3, 4]);
  });

  it("drops a change whose score is NaN, and goes on to the others", () => {
    const scores = { 1: 5, 2: NaN, 3: 0 };
    expect(dropWeakest([1, 2, 3], 4, (_, split) => scores[split], 1)).toEqual([1]);
  });

  it("evaluates no segment twice", () => {
    const asked = [];
    eliminateBackward(
      [0, 1, 2, 3, 4, 5],
      splitGainOf((...segment) => asked.push(segment.join())),
      () => true,
    );
    expect(asked).toEqual([...new Set(asked)]);
  });
});
