import { fromColumns, gram } from "@breakline/core-linalg";
import { cholesky, dot, solveCholesky } from "@breakline/core-linalg/internal";
import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { mid } from "../src/index.js";
import { fitBrokenLine } from "../src/internal.js";
import { Contrasts } from "../src/mid/contrast.js";
import { hullScan } from "../src/mid/hull-scan.js";

const column = (rows, value) => Float64Array.from({ length: rows }, (_, row) => value(row));

/** Fitted values by the normal equations. */
function leastSquares(values, regressors) {
  const design = regressors.map((regressor) => column(values.length, regressor));
  const weights = solveCholesky(
    cholesky(gram(fromColumns(design))),
    Float64Array.from(design, (x) => dot(x, values)),
  );
  return values.map((_, row) =>
    dot(
      weights,
      design.map((x) => x[row]),
    ),
  );
}
const squaredError = (values, regressors) =>
  leastSquares(values, regressors).reduce(
    (total, fitted, row) => total + (values[row] - fitted) ** 2,
    0,
  );
const line = [() => 1, (row) => row];
const bendAt = (index) => (row) => Math.max(0, row - index + 1);

it.each([
  ["mean", line.slice(0, 1), (index) => (row) => +(row >= index), 1],
  ["slope", line, bendAt, 2],
])("the squared %s contrast is the fall in squared error", (model, base, added, first) => {
  const values = createRandom(1).normals(40);
  const part = values.subarray(7, 33);
  for (let index = first; index < part.length; index++) {
    const fall = squaredError(part, base) - squaredError(part, [...base, added(index)]);
    expect(new Contrasts(model, 40).at(values, 7, 7 + index, 33) ** 2).toBeCloseTo(fall, 8);
  }
});

it("the broken line is the least-squares fit with those bends", () => {
  const values = createRandom(2).normals(30);
  const expected = leastSquares(values, [...line, bendAt(2), bendAt(11), bendAt(12), bendAt(29)]);
  fitBrokenLine(
    values,
    column(30, (row) => row),
    [2, 11, 12, 29],
  ).forEach((fitted, row) => expect(fitted).toBeCloseTo(expected[row], 8));
});

it("the hull finds the same peak as a full scan, from either end", () => {
  const random = createRandom(3);
  const columns = [0, 0.01, 0.3].map((drift) =>
    column(300, (row) => random.normal() + drift * Math.sqrt(row)),
  );
  const [rightwards, leftwards] = [hullScan(columns, 20, 1), hullScan(columns, 290, -1)];
  for (let width = 2; width <= 270; width += 7) {
    for (const [scan, start] of [
      [rightwards, 20],
      [leftwards, 290 - width],
    ]) {
      const { index, contrast } = new Contrasts("mean", 300).peak(
        columns,
        "max",
        start,
        start + width,
      );
      expect(scan(width)).toEqual({ index, contrast: expect.closeTo(contrast, 9) });
    }
  }
});

/** The paper's first example. */
function example(seed) {
  const random = createRandom(seed);
  return {
    a: column(200, (row) => 3 * random.normal() + (row >= 27 && row < 165 ? 6 : 0)),
    b: column(200, (row) => random.normal() - (row >= 73 && row < 165 ? 6 : 0)),
    c: column(200, () => 2 * random.normal()),
  };
}

it.each([
  {},
  { norm: "max" },
  { norm: "l2" },
  { preAverage: 3 },
  { permutations: 1000, norm: "max", step: 20 },
])(
  "finds the changes of the paper's example, and their columns, in most draws with %j",
  (options) => {
    const right = Array.from(
      { length: 10 },
      (_, seed) => mid(example(seed), { ...options, refine: true }).changes,
    ).filter(
      (changes) =>
        changes.map(({ columns }) => columns).join(" ") === "a b b,a" &&
        [27, 73, 165].every((index, i) => Math.abs(changes[i].index - index) <= 4),
    );
    expect(right.length).toBeGreaterThanOrEqual(8);
  },
);

it("is unaffected by the order of the columns, and for slopes by adding a line", () => {
  const { a, b, c } = example(1);
  expect(mid({ c, b, a }).changePoints).toEqual(mid({ a, b, c }).changePoints);
  const bent = c.map((value, row) => value + bendAt(90)(row));
  const found = mid(bent, { model: "slope", refine: true });
  expect(
    mid(
      bent.map((value, row) => value - 7 * row),
      { model: "slope", refine: true },
    ).changePoints,
  ).toEqual(found.changePoints);
  expect(found.segments.map(({ parameters }) => parameters.slope[0])).toEqual([
    expect.closeTo(0, 1),
    expect.closeTo(1, 1),
  ]);
});

it("finds each bend once and in its place, and lists only slopes as having moved", () => {
  const truth = [70, 92, 122];
  const fits = Array.from({ length: 20 }, (_, seed) => {
    const random = createRandom(seed);
    const values = column(
      174,
      (row) => random.normal() + 0.3 * (bendAt(70)(row) - bendAt(92)(row) + bendAt(122)(row)),
    );
    return mid(values, { model: "slope" });
  });
  const isRight = ({ changePoints }) =>
    changePoints.length === 3 && truth.every((row, i) => Math.abs(changePoints[i] - row) <= 5);
  expect(fits.filter(isRight).length).toBeGreaterThanOrEqual(18);
  const sizes = fits.flatMap(({ changes }) => changes.flatMap((change) => change.sizes));
  expect(new Set(sizes.map(({ parameter }) => parameter))).toEqual(new Set(["slope"]));
});

it("takes counts through the Anscombe transform, and warns of correlated columns under l2", () => {
  const random = createRandom(4);
  expect(
    mid(
      column(200, (row) => random.poisson(row < 80 ? 2 : 200)),
      { anscombe: true },
    ).changePoints,
  ).toEqual([80]);
  const shared = random.normals(300);
  const related = (weight) =>
    Array.from(shared, (value) => Array.from(random.normals(5), (own) => own + weight * value));
  expect(mid(related(2), { norm: "l2" }).warnings).toMatchObject([{ code: "correlated-columns" }]);
  expect(mid(related(0), { norm: "l2" }).warnings).toEqual([]);
});
