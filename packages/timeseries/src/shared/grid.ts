/** Every `step`-th row and the end. A remainder joins the last stretch. */
export function gridOf(rows: number, step: number): number[] {
  const count = Math.max(1, Math.floor(rows / step));
  return [...Array.from({ length: count }, (_, k) => k * step), rows];
}
