/**
 * The least-squares continuous line that bends on the row before each change point, as its value
 * at every row. Each bend's height affects only its neighbours, so the system is tridiagonal.
 */
export function fitBrokenLine(
  values: Float64Array,
  positions: Float64Array,
  changePoints: readonly number[],
): Float64Array {
  const knots = [...new Set([0, ...changePoints.map((index) => index - 1), values.length - 1])];
  const origin = values[0];
  const diagonal = new Float64Array(knots.length);
  const beside = new Float64Array(knots.length);
  const heights = new Float64Array(knots.length);
  function eachRow(visit: (row: number, knot: number, share: number) => void): void {
    for (let k = 1; k < knots.length; k++) {
      const [from, to] = [positions[knots[k - 1]], positions[knots[k]]];
      for (let row = knots[k - 1] + 1; row <= knots[k]; row++) {
        visit(row, k, (positions[row] - from) / (to - from));
      }
    }
  }

  diagonal[0] = 1;
  eachRow((row, k, share) => {
    diagonal[k - 1] += (1 - share) ** 2;
    diagonal[k] += share ** 2;
    beside[k] += share * (1 - share);
    heights[k - 1] += (1 - share) * (values[row] - origin);
    heights[k] += share * (values[row] - origin);
  });
  for (let k = 1; k < knots.length; k++) {
    const factor = beside[k] / diagonal[k - 1];
    diagonal[k] -= factor * beside[k];
    heights[k] -= factor * heights[k - 1];
  }
  for (let k = knots.length - 1; k >= 0; k--) {
    const fromNext = k + 1 < knots.length ? beside[k + 1] * heights[k + 1] : 0;
    heights[k] = (heights[k] - fromNext) / diagonal[k];
  }

  const fitted = new Float64Array(values.length).fill(origin + heights[0]);
  eachRow(
    (row, k, share) =>
      (fitted[row] = origin + heights[k - 1] + share * (heights[k] - heights[k - 1])),
  );
  return fitted;
}
