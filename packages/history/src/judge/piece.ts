import { mad, median } from "@breakline/core-stats";

/** The runs `[start, end)`, over which the level is constant or creeps along a line. */
export interface Piece {
  readonly start: number;
  readonly end: number;
  /** At the first run. */
  readonly level: number;
  /** The move from one run to the next; 0 unless the piece creeps. */
  readonly slope: number;
}

/** Fewer runs than this at one level are strays, unless they are the newest. */
export const SETTLED_RUNS = 3;
/** A run counts as at most this many sd from the fit. */
const CLIP = 2;
const LINE_ROUNDS = 3;

export const lengthOf = ({ start, end }: Piece): number => end - start;

export const levelAt = ({ start, level, slope }: Piece, run: number): number =>
  level + slope * (run - start);

export function residualsOf(values: Float64Array, piece: Piece): Float64Array {
  const residuals = values.slice(piece.start, piece.end);
  for (let i = 0; i < residuals.length; i++) residuals[i] -= piece.level + piece.slope * i;
  return residuals;
}

/** One step of Huber's estimate of the level, and of the slope if the piece creeps. */
function improve(values: Float64Array, piece: Piece, creeps: boolean): Piece {
  const residuals = residualsOf(values, piece);
  const count = residuals.length;
  const centre = median(residuals);
  const reach = CLIP * mad(residuals);
  const middle = (count - 1) / 2;
  let [sum, moment] = [0, 0];
  for (let i = 0; i < count; i++) {
    const clipped = Math.max(-reach, Math.min(reach, residuals[i] - centre));
    sum += clipped;
    moment += clipped * (i - middle);
  }
  const tilt = creeps ? (12 * moment) / (count ** 3 - count) : 0;
  const level = piece.level + centre + sum / count - tilt * middle;
  return { ...piece, level, slope: piece.slope + tilt };
}

/** A fit that stray runs cannot pull. */
export function fitPiece(values: Float64Array, start: number, end: number, creeps = false): Piece {
  if (!creeps || end - start < 2 * SETTLED_RUNS)
    return improve(values, { start, end, level: 0, slope: 0 }, false);
  const third = Math.floor((end - start) / 3);
  const rise =
    median(values.subarray(end - third, end)) - median(values.subarray(start, start + third));
  let piece: Piece = { start, end, level: 0, slope: rise / (end - start - third) };
  for (let round = 0; round < LINE_ROUNDS; round++) piece = improve(values, piece, true);
  return piece;
}
