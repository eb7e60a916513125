import type { JumpDraws } from "../shared/jump-draws.js";

/**
 * Turns draws of levels into draws of jumps. With `cellCount`, each jump is weighed by the lengths
 * on its two sides, as a test would, so that a wild level over a row or two counts for little.
 */
export function levelsToJumps(draws: JumpDraws, cellCount?: number): JumpDraws {
  const { cells, values } = draws;
  const jumps = values.map((level, entry) => {
    if (cells[entry] === 0) return 0;
    const jump = level - values[entry - 1];
    if (cellCount === undefined) return jump;
    const left = cells[entry] - cells[entry - 1];
    const right = (cells[entry + 1] || cellCount) - cells[entry];
    return jump * Math.sqrt((left * right) / (left + right));
  });
  return { ...draws, values: jumps };
}
