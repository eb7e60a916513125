/** PELT for squared error as Killick, Fearnhead and Eckley give it: a baseline for hard data. */
export function plainPelt(values, penalty) {
  const rows = values.length;
  const sums = new Float64Array(rows + 1);
  const squares = new Float64Array(rows + 1);
  const best = new Float64Array(rows + 1);
  const previous = new Int32Array(rows + 1);
  const live = new Int32Array(rows + 1);
  const totals = new Float64Array(rows + 1);
  for (let end = 1, liveCount = 1; end <= rows; end++) {
    sums[end] = sums[end - 1] + values[end - 1];
    squares[end] = squares[end - 1] + values[end - 1] ** 2;
    let winner = 0;
    for (let i = 0; i < liveCount; i++) {
      const start = live[i];
      const sum = sums[end] - sums[start];
      totals[i] = best[start] + squares[end] - squares[start] - (sum * sum) / (end - start);
      if (totals[i] < totals[winner]) winner = i;
    }
    best[end] = totals[winner] + penalty;
    previous[end] = live[winner];
    let kept = 0;
    for (let i = 0; i < liveCount; i++) if (totals[i] <= best[end]) live[kept++] = live[i];
    live[kept] = end;
    liveCount = kept + 1;
  }
  const changePoints = [];
  for (let at = previous[rows]; at > 0; at = previous[at]) changePoints.push(at);
  return changePoints.reverse();
}
