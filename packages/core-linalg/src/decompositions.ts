import { EigenvalueDecomposition, SingularValueDecomposition } from "ml-matrix";
import { fromRows, toRows, type Matrix } from "./matrix.js";

/** Eigenvalues in rising order, with the eigenvectors as columns. Not for hot loops. */
export function symmetricEigen(matrix: Matrix): { values: Float64Array; vectors: Matrix } {
  const result = new EigenvalueDecomposition(toRows(matrix), { assumeSymmetric: true });
  return {
    values: Float64Array.from(result.realEigenvalues),
    vectors: fromRows(result.eigenvectorMatrix.to2DArray()),
  };
}

/** matrix = left × diag(values) × rightᵀ, with the values in falling order. Not for hot loops. */
export function singularValues(matrix: Matrix): {
  values: Float64Array;
  left: Matrix;
  right: Matrix;
} {
  const result = new SingularValueDecomposition(toRows(matrix), { autoTranspose: true });
  return {
    values: Float64Array.from(result.diagonal),
    left: fromRows(result.leftSingularVectors.to2DArray()),
    right: fromRows(result.rightSingularVectors.to2DArray()),
  };
}
