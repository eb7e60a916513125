import { pixels } from "../markup.js";
import type { Points } from "../model/thin.js";
import type { Scale } from "./value-axis.js";

/** Path data through the points. One that stands alone between gaps shows as a dot. */
export function pathData({ xs, ys }: Points, x: Scale, y: Scale, isStepped = false): string {
  const commands = ys.map((value, i) => {
    if (value === null) return "";
    const [across, down] = [pixels(x(xs[i])), pixels(y(value))];
    if (i === 0 || ys[i - 1] === null) return `M${across} ${down}h0`;
    return isStepped ? `H${across}V${down}` : `L${across} ${down}`;
  });
  return commands.join("");
}
