// ARMA and GARCH are one recursion. With u = constant + Σ a·(earlier input) + Σ b·(earlier state),
// the state is the residual input − u for ARMA, and the variance u for GARCH, whose input is the
// squared series. Totals are packed: the loss, its gradient, and the lower triangle of its curvature.
import { at, clear, copy, read, write } from "kernel-math";

let input: usize = 0;
let isGarch = false;
let constants: i32 = 0;
let inputLags: i32 = 0;
let stateLags: i32 = 0;
/** For the present row and each earlier one that matters: the state, then its derivatives. */
let history: usize = 0;

export function prepare(
  values: usize,
  garch: i32,
  constantCount: i32,
  inputOrder: i32,
  stateOrder: i32,
  scratch: usize,
): void {
  input = values;
  isGarch = garch != 0;
  constants = constantCount;
  inputLags = inputOrder;
  stateLags = stateOrder;
  history = scratch;
}

/**
 * Sets `totals` for the rows `[start, end)`, with `initial` as the earlier states (and, for GARCH,
 * inputs). Where `record` is not 0, the totals after each row go there.
 */
export function run(
  parameters: usize,
  start: i32,
  end: i32,
  initial: f64,
  totals: usize,
  record: usize,
): void {
  const firstFeedback = constants + inputLags;
  const count = firstFeedback + stateLags;
  const size = 1 + count + ((count * (count + 1)) >> 1);
  const sign: f64 = isGarch ? 1 : -1;
  const slopes = at(history, 1);
  clear(totals, size);
  clear(history, (stateLags + 1) * (count + 1));
  for (let lag = 1; lag <= stateLags; lag++) write(history, lag * (count + 1), initial);

  for (let row = start; row < end; row++) {
    let state = isGarch ? 0 : read(input, row);
    for (let k = 0; k < count; k++) {
      let term: f64 = 1;
      if (k >= firstFeedback) term = read(history, (k - firstFeedback + 1) * (count + 1));
      else if (k >= constants) {
        const earlier = row - 1 - (k - constants);
        term = isGarch && earlier < start ? initial : read(input, earlier);
      }
      state += sign * read(parameters, k) * term;
      for (let lag = 1; lag <= stateLags; lag++) {
        term += read(parameters, firstFeedback + lag - 1) * read(slopes, lag * (count + 1) + k);
      }
      write(slopes, k, sign * term);
    }
    write(history, 0, state);

    let loss = state * state;
    let pull = 2 * state;
    let weight: f64 = 2;
    if (isGarch) {
      const precision = 1 / state;
      const ratio = read(input, row) * precision;
      loss = Math.log(state) + ratio;
      pull = (1 - ratio) * precision;
      weight = precision * precision;
    }
    write(totals, 0, read(totals, 0) + loss);
    for (let k = 0, entry = 1 + count; k < count; k++) {
      const slope = read(slopes, k);
      write(totals, 1 + k, read(totals, 1 + k) + pull * slope);
      for (let j = 0; j <= k; j++, entry++)
        write(totals, entry, read(totals, entry) + weight * slope * read(slopes, j));
    }
    if (record != 0) copy(at(record, (row - start) * size), totals, size);
    for (let entry = stateLags * (count + 1) - 1; entry >= 0; entry--)
      write(history, entry + count + 1, read(history, entry));
  }
}
