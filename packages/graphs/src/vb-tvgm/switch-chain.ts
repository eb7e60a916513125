/** The chances, at each row, that an edge that is off comes on, and that one that is on goes off. */
export interface SwitchRates {
  readonly rise: number;
  readonly fall: number;
}

/** Expected numbers of switches, and of rows in each state. */
export interface SwitchCounts {
  rises: number;
  falls: number;
  rowsOn: number;
  rowsOff: number;
}

const FIRST_CHANCE = 0.1;
const MOST_LOG_RATIO = 30;

/**
 * The forward pass of an edge's two-state chain. Each row's log likelihood ratio of on to off is
 * replaced by the chance of on given the rows so far. Returns the log evidence against always off.
 */
export function filterSwitches(values: Float64Array, { rise, fall }: SwitchRates): number {
  let predicted = FIRST_CHANCE;
  let logEvidence = 0;
  let product = 1;
  for (let t = 0; t < values.length; t++) {
    const on = predicted * Math.exp(Math.max(-MOST_LOG_RATIO, Math.min(MOST_LOG_RATIO, values[t])));
    const total = on + 1 - predicted;
    values[t] = on / total;
    predicted = rise + values[t] * (1 - rise - fall);
    product *= total;
    if ((t & 15) !== 15) continue;
    logEvidence += Math.log(product);
    product = 1;
  }
  return logEvidence + Math.log(product);
}

/** The backward pass: turns filtered chances into smoothed ones, and adds to `counts`. */
export function smoothSwitches(
  values: Float64Array,
  { rise, fall }: SwitchRates,
  counts: SwitchCounts,
): void {
  let [rises, falls, rowsOn] = [0, 0, 0];
  for (let t = values.length - 2; t >= 0; t--) {
    const next = values[t + 1];
    const predicted = rise + values[t] * (1 - rise - fall);
    const rose = ((1 - values[t]) * rise * next) / predicted;
    const fell = (values[t] * fall * (1 - next)) / (1 - predicted);
    values[t] = Math.max(0, Math.min(1, next - rose + fell));
    rises += rose;
    falls += fell;
    rowsOn += values[t];
  }
  counts.rises += rises;
  counts.falls += falls;
  counts.rowsOn += rowsOn;
  counts.rowsOff += values.length - 1 - rowsOn;
}
