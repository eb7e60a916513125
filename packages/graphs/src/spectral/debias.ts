import { fromColumns, transpose } from "@breakline/core-linalg";
import { cholesky, dot, identity, solveLowerTransposed } from "@breakline/core-linalg/internal";
import { rowOf, symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import type { SpectrumPair } from "./comparison.js";
import type { Spectrum } from "./periodogram.js";
import { addScaled, imaginaryPart, invertDefinite, product } from "./real-form.js";
import { realPart, setHermitian, type RealForm } from "./real-form.js";

/** The variances of an entry's real and imaginary parts, and their covariance. */
export type Spread = readonly [real: number, imaginary: number, cross: number];

export interface EntryEstimate {
  readonly real: number;
  readonly imaginary: number;
  readonly spread: Spread;
}

/** Undefined for an entry that cannot be estimated. */
export type Estimator = (a: number, b: number) => EntryEstimate | undefined;

type Spreads = (a: number, b: number) => Spread;

const LEAST_SLOPE = 0.1;

/** The spread of xᴴEy, where E is the error of a mean of `ordinates` ordinates of density f. */
function formSpread(
  xfx: number,
  yfy: number,
  real: number,
  imaginary: number,
  ordinates: number,
): Spread {
  const [square, share] = [real * real - imaginary * imaginary, 1 / (2 * ordinates)];
  return [share * (xfx * yfy + square), share * (xfx * yfy - square), share * 2 * real * imaginary];
}

/** The same for each column x of `left` and y of `right`. */
function formSpreads(left: RealForm, right: RealForm, spectrum: Spectrum): Spreads {
  const [leftRows, rightRows] = [transpose(left), transpose(right)];
  const [leftImage, rightImage] = [leftRows, rightRows].map((rows) =>
    product(rows, spectrum.density),
  );
  const mixed = product(leftImage, right);
  const diagonal = (image: RealForm, rows: RealForm): Float64Array =>
    new Float64Array(rows.rows / 2).map((_, a) => dot(rowOf(image, a), rowOf(rows, a)));
  const [xfx, yfy] = [diagonal(leftImage, leftRows), diagonal(rightImage, rightRows)];
  return (a, b) =>
    formSpread(
      xfx[a],
      yfy[b],
      realPart(mixed, a, b),
      imaginaryPart(mixed, a, b),
      spectrum.effectiveOrdinates,
    );
}

function addSpreads(first: Spread, second: Spread, factor = 1): Spread {
  const total = (i: number): number => factor * (first[i] + second[i]);
  return [total(0), total(1), total(2)];
}

/** The difference of the unbiased inverses of two Wishart matrices; undefined if one is singular. */
export function directEstimator({ first, second, scales }: SpectrumPair): Estimator | undefined {
  const [before, after] = [first, second].map(({ density, ordinates, effectiveOrdinates }) => {
    const inverse = invertDefinite(density);
    const share = 1 - scales.length / ordinates;
    if (!inverse) return undefined;
    const precision = { ...inverse, data: inverse.data.map((value) => share * value) };
    return (a: number, b: number): EntryEstimate => {
      const [real, imaginary] = [realPart(precision, a, b), imaginaryPart(precision, a, b)];
      const [aa, bb] = [realPart(precision, a, a), realPart(precision, b, b)];
      return {
        real,
        imaginary,
        spread: formSpread(aa, bb, real, imaginary, share * effectiveOrdinates),
      };
    };
  });
  if (!before || !after) return undefined;
  return (a, b) => {
    const [x, y] = [before(a, b), after(a, b)];
    const spread = addSpreads(x.spread, y.spread);
    return { real: x.real - y.real, imaginary: x.imaginary - y.imaginary, spread };
  };
}

/** f₁Δf₂ − (f₂ − f₁), with Δf₂ + I and Δf₁ − I, through which the spectra's errors enter it. */
function estimatingEquation(
  { first, second }: SpectrumPair,
  difference: RealForm,
): { residual: RealForm; viaFirst: RealForm; viaSecond: RealForm } {
  const unit = identity(difference.rows);
  const viaFirst = addScaled(product(difference, second.density), unit, 1);
  const viaSecond = addScaled(product(difference, first.density), unit, -1);
  const residual = addScaled(product(first.density, viaFirst), second.density, -1);
  return { residual, viaFirst, viaSecond };
}

/** The thesis's s1Left: the estimating equation, projected by approximate inverses of the spectra. */
export function leftEstimator(
  pair: SpectrumPair,
  difference: RealForm,
  [firstInverse, secondInverse]: readonly RealForm[],
): Estimator {
  const { first, second, scales } = pair;
  const { residual, viaFirst, viaSecond } = estimatingEquation(pair, difference);
  const correction = product(firstInverse, residual, secondInverse);
  const firstSpreads = formSpreads(firstInverse, product(viaFirst, secondInverse), first);
  const secondSpreads = formSpreads(product(viaSecond, firstInverse), secondInverse, second);
  const firstSlopes = scales.map((_, a) => dot(rowOf(firstInverse, a), rowOf(first.density, a)));
  const secondSlopes = scales.map((_, b) => dot(rowOf(secondInverse, b), rowOf(second.density, b)));
  return (a, b) => {
    const slope = firstSlopes[a] * secondSlopes[b];
    if (!(slope >= LEAST_SLOPE)) return undefined;
    return {
      real: realPart(difference, a, b) - realPart(correction, a, b) / slope,
      imaginary: imaginaryPart(difference, a, b) - imaginaryPart(correction, a, b) / slope,
      spread: addSpreads(firstSpreads(a, b), secondSpreads(a, b), 1 / slope ** 2),
    };
  };
}

/** The thesis's s1Right, whose entry (a, b) is the conjugate of s1Left's (b, a). */
export function mirrored(left: Estimator): Estimator {
  return (a, b) => {
    const entry = left(b, a);
    if (!entry) return undefined;
    const [real, imaginary, cross] = entry.spread;
    return { real: entry.real, imaginary: -entry.imaginary, spread: [real, imaginary, -cross] };
  };
}

/** Solves ½(f₁Vf₂ + f₂Vf₁) = C for V, in a basis that makes both spectra diagonal. */
function sylvesterSolver(
  first: RealForm,
  second: RealForm,
): ((target: RealForm) => RealForm) | undefined {
  const factor = cholesky(first, undefined, 1e-10);
  if (!factor || !invertDefinite(second)) return undefined;
  const size = first.rows;
  const unit = identity(size);
  const whitening = fromColumns(
    Array.from({ length: size }, (_, i) => solveLowerTransposed(factor, rowOf(unit, i))),
  );
  const { values, vectors } = symmetricEigen(product(transpose(whitening), second, whitening));
  const basis = product(whitening, vectors);
  const dual = transpose(basis);
  return (target) => {
    const inner = product(dual, target, basis);
    const data = inner.data.map(
      (value, i) => (2 * value) / (values[Math.floor(i / size)] + values[i % size]),
    );
    return product(basis, { ...inner, data }, dual);
  };
}

/** The thesis's symmetric equation, with an exact projection; undefined if a spectrum is singular. */
export function symmetricEstimator(
  pair: SpectrumPair,
  difference: RealForm,
): Estimator | undefined {
  const { first, second } = pair;
  const solve = sylvesterSolver(first.density, second.density);
  if (!solve) return undefined;
  const { residual, viaFirst, viaSecond } = estimatingEquation(pair, difference);
  const sides = [
    { spectrum: first, via: viaFirst },
    { spectrum: second, via: viaSecond },
  ];

  // Traces in the real form are twice the complex ones.
  const part = (
    a: number,
    b: number,
    real: number,
    imaginary: number,
  ): { value: number; errors: RealForm[] } => {
    const picker = zeros(difference.rows, difference.rows);
    setHermitian(picker, a, b, a === b ? real : real / 2, imaginary / 2);
    const projection = solve(picker);
    const errors = sides.map(({ spectrum, via }) => {
      const weights = product(via, projection);
      return product(addScaled(weights, transpose(weights), 1), spectrum.density);
    });
    const value = (dot(picker.data, difference.data) - dot(projection.data, residual.data)) / 2;
    return { value, errors };
  };
  const covariance = (left: RealForm[], right: RealForm[]): number =>
    sides.reduce(
      (total, { spectrum }, i) =>
        total + dot(left[i].data, transpose(right[i]).data) / (8 * spectrum.effectiveOrdinates),
      0,
    );
  return (a, b) => {
    const [x, y] = [part(a, b, 1, 0), part(a, b, 0, 1)];
    const spread = [
      covariance(x.errors, x.errors),
      covariance(y.errors, y.errors),
      covariance(x.errors, y.errors),
    ] as const;
    return { real: x.value, imaginary: y.value, spread };
  };
}
