import { createRandom } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { exhaustiveSearch } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { partition } from "../src/segments/partition.js";

const everyRow = (rows) => Array.from({ length: rows + 1 }, (_, row) => row);

describe("optimal partitioning", () => {
  const squaresOf = (values) => (start, end) => {
    const part = values.slice(start, end);
    return sum(part.map((value) => value ** 2)) - sum(part) ** 2 / part.length;
  };

  it("keeps a beaten start until its rival can start a segment", () => {
    const cost = squaresOf([4, 3, 2, 6, 2, 2, 6]);
    expect(partition({ positions: everyRow(7), cost, penalty: 1, minSize: 2, slack: 0 })).toEqual([
      3,
    ]);
  });

  it.each([1, 2, 3, 4])(
    "is exact, with fewer fits, where no split raises a cost (minSize %d)",
    (minSize) => {
      const exact = squaresOf(
        createRandom(minSize)
          .normals(60)
          .map((x, row) => x + (row % 20 < 10 ? 3 : 0)),
      );
      let fits = 0;
      function cost(start, end) {
        fits++;
        return exact(start, end);
      }
      expect(partition({ positions: everyRow(60), cost, penalty: 3, minSize, slack: 0 })).toEqual(
        exhaustiveSearch({ rows: 60, cost: exact, minSize, penalty: 3 }).changePoints,
      );
      expect(fits).toBeLessThan(900);
    },
  );

  it.each([1, 2, 3])(
    "is exact where a split may raise a cost, with or without a bound (minSize %d)",
    (minSize) => {
      const table = createRandom(minSize).normals(21 * 21);
      const cost = (start, end) => table[21 * start + end];
      const problem = { positions: everyRow(20), cost, penalty: 0.5, minSize };
      const { changePoints } = exhaustiveSearch({ rows: 20, cost, minSize, penalty: 0.5 });
      expect(partition(problem)).toEqual(changePoints);
      expect(partition({ ...problem, bound: (start, end) => cost(start, end) - 1 })).toEqual(
        changePoints,
      );
    },
  );
});
