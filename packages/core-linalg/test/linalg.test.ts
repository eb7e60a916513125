import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import * as linalg from "../src/index.js";

const filled = (rows, columns) =>
  Array.from({ length: rows }, (_, i) =>
    Array.from({ length: columns }, (_, j) => Math.sin(1 + i * i + 7 * j * (i + 1))),
  );

function expectSame(ours, theirs) {
  expect([ours.rows, ours.columns]).toEqual([theirs.rows, theirs.columns]);
  theirs.to1DArray().forEach((value, cell) => expect(ours.data[cell]).toBeCloseTo(value, 9));
}

it.each([
  [1, 1, 1],
  [3, 5, 2],
  [8, 4, 7],
  [21, 17, 9],
  [22, 18, 8],
  [300, 33, 6],
])("products of %i x %i x %i equal ml-matrix's", (rows, inner, columns) => {
  const [left, right] = [filled(rows, inner), filled(inner, columns)];
  expectSame(
    linalg.multiply(linalg.fromRows(left), linalg.fromRows(right)),
    new Matrix(left).mmul(right),
  );
  expectSame(linalg.gram(linalg.fromRows(left)), new Matrix(left).transpose().mmul(left));
});

it("the Cholesky factor gives the inverse and the determinant", () => {
  const square = linalg.gram(linalg.fromRows(filled(12, 5)));
  const factor = linalg.cholesky(square);
  expectSame(linalg.invertCholesky(factor), inverse(linalg.toRows(square)));
  expect(linalg.logDeterminant(factor)).toBeCloseTo(
    Math.log(determinant(linalg.toRows(square))),
    9,
  );
  expect(
    linalg.cholesky(
      linalg.fromRows([
        [1, 2],
        [2, 1],
      ]),
    ),
  ).toBeUndefined();
});

it("finds the columns that earlier ones do not determine", () => {
  const rows = filled(10, 3).map(([a, b, c]) => [a, b, a - 2 * b, 0, c]);
  expect(linalg.independentColumns(linalg.gram(linalg.fromRows(rows)))).toEqual([0, 1, 4]);
});

it("the FFT equals the sum that defines it, and its inverse undoes it", () => {
  const [real, imaginary] = filled(2, 16).map((row) => Float64Array.from(row));
  const [x, y] = [real.slice(), imaginary.slice()];
  linalg.fft(real, imaginary);
  for (let k = 0; k < 16; k++) {
    const angle = (t) => (-2 * Math.PI * k * t) / 16;
    expect(real[k]).toBeCloseTo(
      x.reduce((sum, v, t) => sum + v * Math.cos(angle(t)) - y[t] * Math.sin(angle(t)), 0),
      10,
    );
    expect(imaginary[k]).toBeCloseTo(
      x.reduce((sum, v, t) => sum + v * Math.sin(angle(t)) + y[t] * Math.cos(angle(t)), 0),
      10,
    );
  }
  linalg.inverseFft(real, imaginary);
  x.forEach((value, t) => expect(real[t]).toBeCloseTo(value, 12));
});
