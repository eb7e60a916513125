import { standardise } from "@breakline/core-stats/internal";
import type { ColumnFit } from "../column/fit-column.js";
import { Outline } from "../fit/outline.js";
import { plus } from "../fit/rows.js";

/** Changes that were found among logarithms are measured on the values themselves. */
export function inOwnScale(fit: ColumnFit): ColumnFit {
  const { logScale, level, season } = fit;
  if (!logScale) return fit;
  const { signal, changePoints, slopePrice, terms } = level.outline;
  const back = (value: number): number => logScale.back(fit.centre + fit.scale * value);
  const logs = level.curvature ? plus(signal.values, level.curvature) : signal.values;
  const { values, centre, scale } = standardise(logs.map(back));
  const own = signal.with({ values });
  const outline = new Outline(own, changePoints, terms > 0 ? slopePrice : Infinity);
  const cycle = season?.map((height, row) => (back(logs[row] + height) - back(logs[row])) / scale);
  return { ...fit, centre, scale, season: cycle, level: { outline, findings: level.findings } };
}
