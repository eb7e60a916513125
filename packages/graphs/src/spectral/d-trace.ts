import { zeros } from "@breakline/core-linalg/internal";
import { solveLasso } from "@breakline/solvers";
import { addScaled, imaginaryPart, realPart, setHermitian, type RealForm } from "./real-form.js";

/** The penalty on the real or imaginary part of entry (a, b), where a ≤ b. */
export type EntryPenalty = (a: number, b: number, isImaginary: boolean) => number;

/** The most numbers held in columns of the Hessian. */
const MOST_CELLS = 3e7;
const MOST_COORDINATES = 1200;

class TooDense extends Error {}

/**
 * A Hermitian matrix has p² real coordinates: Re(a, b) at a·p + b and Im(a, b) at b·p + a, for
 * a ≤ b. This gives the inner product of any complex matrix with the basis matrix of each.
 */
function project(real: Float64Array, imaginary: Float64Array, width: number): Float64Array {
  const products = new Float64Array(width * width);
  for (let a = 0; a < width; a++) {
    products[a * width + a] = real[a * width + a];
    for (let b = a + 1; b < width; b++) {
      products[a * width + b] = real[a * width + b] + real[b * width + a];
      products[b * width + a] = imaginary[a * width + b] - imaginary[b * width + a];
    }
  }
  return products;
}

/** The D-trace loss ½ tr(Δ f₁ Δ f₂) − tr(Δ (f₂ − f₁)), which is least at Δ = f₁⁻¹ − f₂⁻¹. */
export class DTrace {
  /** With a penalty of this size on every entry, the difference is zero. */
  readonly largestPenalty: number;
  private readonly first: RealForm;
  private readonly second: RealForm;
  private readonly width: number;
  private readonly cross: Float64Array;
  private readonly coordinates: Float64Array;
  private readonly hessian = new Map<number, Float64Array>();
  private readonly capacity: number;

  constructor(first: RealForm, second: RealForm, mostCoordinates = Infinity) {
    [this.first, this.second] = [first, second];
    const width = (this.width = first.rows / 2);
    const gap = addScaled(second, first, -1);
    const [real, imaginary] = [realPart, imaginaryPart].map((part) =>
      new Float64Array(width * width).map((_, i) => part(gap, Math.floor(i / width), i % width)),
    );
    this.cross = project(real, imaginary, width);
    this.largestPenalty = gap.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    this.coordinates = new Float64Array(width * width);
    this.capacity = Math.min(mostCoordinates, MOST_COORDINATES, MOST_CELLS / width ** 2);
  }

  /** The non-zero real and imaginary parts on and above the diagonal. */
  get size(): number {
    return this.coordinates.reduce((count, value) => count + Number(value !== 0), 0);
  }

  /** Starts from the last solution. Undefined where the loss has no sparse minimum. */
  solve(penalty: EntryPenalty): RealForm | undefined {
    const { width, coordinates } = this;
    const penalties = coordinates.map((_, i) => {
      const [a, b] = [Math.floor(i / width), i % width];
      return (a === b ? 1 : 2) * penalty(Math.min(a, b), Math.max(a, b), a > b);
    });
    if (!this.minimise(penalties)) {
      coordinates.fill(0);
      this.hessian.clear();
      return undefined;
    }
    const difference = zeros(2 * width, 2 * width);
    for (let a = 0; a < width; a++) {
      for (let b = a; b < width; b++) {
        setHermitian(difference, a, b, coordinates[a * width + b], coordinates[b * width + a]);
      }
    }
    return difference;
  }

  private minimise(penalties: Float64Array): boolean {
    try {
      const columnOf = (coordinate: number): Float64Array => this.hessianColumn(coordinate);
      return solveLasso(columnOf, this.cross, penalties, this.coordinates).converged;
    } catch (error) {
      if (error instanceof TooDense) return false;
      throw error;
    }
  }

  /** The projection of f₁ E f₂, where E = c·e_uv + c̄·e_vu is the coordinate's basis matrix. */
  private hessianColumn(coordinate: number): Float64Array {
    const known = this.hessian.get(coordinate);
    if (known) return known;
    if (this.hessian.size >= this.capacity) throw new TooDense();
    const { width, first, second } = this;
    const [row, column] = [Math.floor(coordinate / width), coordinate % width];
    const [real, imaginary] = [new Float64Array(width * width), new Float64Array(width * width)];

    function addTerm(u: number, v: number, cReal: number, cImaginary: number): void {
      const [realRow, imaginaryRow] = [2 * width * v, 2 * width * (width + v)];
      for (let a = 0; a < width; a++) {
        const x = cReal * realPart(first, a, u) - cImaginary * imaginaryPart(first, a, u);
        const y = cReal * imaginaryPart(first, a, u) + cImaginary * realPart(first, a, u);
        for (let b = 0; b < width; b++) {
          real[a * width + b] += x * second.data[realRow + b] - y * second.data[imaginaryRow + b];
          imaginary[a * width + b] +=
            x * second.data[imaginaryRow + b] + y * second.data[realRow + b];
        }
      }
    }
    const turn = Number(row > column);
    addTerm(row, column, 1 - turn, -turn);
    if (row !== column) addTerm(column, row, 1 - turn, turn);
    const projected = project(real, imaginary, width);
    this.hessian.set(coordinate, projected);
    return projected;
  }
}
