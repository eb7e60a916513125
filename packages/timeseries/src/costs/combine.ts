import type { RangeResiduals } from "@breakline/solvers/internal";

/** Takes costs over lagged rows to the series' own rows, of which the first `skipped` weigh nothing. */
export function afterLags(inner: RangeResiduals, skipped: number): RangeResiduals {
  const shift = (row: number): number => Math.max(0, row - skipped);
  const evaluate = (start: number, end: number): number => inner.evaluate(shift(start), shift(end));
  return {
    evaluate,
    evaluateStarts(firstStart, count, end, out) {
      if (firstStart >= skipped)
        inner.evaluateStarts(firstStart - skipped, count, end - skipped, out);
      else for (let i = 0; i < count; i++) out[i] = evaluate(firstStart + i, end);
    },
    evaluateEnds(start, firstEnd, count, out) {
      if (firstEnd >= skipped) inner.evaluateEnds(shift(start), firstEnd - skipped, count, out);
      else for (let i = 0; i < count; i++) out[i] = evaluate(start, firstEnd + i);
    },
  };
}

/** The sum of several costs. */
export function sumOf(parts: readonly RangeResiduals[]): RangeResiduals {
  if (parts.length === 1) return parts[0];
  let scratch = new Float64Array(0);
  function gather(count: number, out: Float64Array, fill: (part: RangeResiduals) => void): void {
    if (scratch.length < count) scratch = new Float64Array(2 * count);
    out.fill(0, 0, count);
    for (const part of parts) {
      fill(part);
      for (let i = 0; i < count; i++) out[i] += scratch[i];
    }
  }
  return {
    evaluate: (start, end) => parts.reduce((total, part) => total + part.evaluate(start, end), 0),
    evaluateStarts: (firstStart, count, end, out) =>
      gather(count, out, (part) => part.evaluateStarts(firstStart, count, end, scratch)),
    evaluateEnds: (start, firstEnd, count, out) =>
      gather(count, out, (part) => part.evaluateEnds(start, firstEnd, count, scratch)),
  };
}
