/** The value at `x` of the lines through the points, whose x rise; the end lines are extended. */
export function interpolate(
  points: readonly (readonly [x: number, y: number])[],
  x: number,
): number {
  const beyond = points.findIndex(([at], i) => i > 0 && at >= x);
  const next = beyond < 0 ? points.length - 1 : beyond;
  const [[x0, y0], [x1, y1]] = [points[next - 1], points[next]];
  return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
}
