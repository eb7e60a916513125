import { element, pixels, type Markup } from "../markup.js";
import type { Sparkline } from "../text/overview.js";

const [WIDTH, HEIGHT, MARGIN] = [220, 44, 2];

export function drawSparkline({ heights, marks }: Sparkline): Markup {
  const points = Array.from(heights).flatMap((height, i) =>
    Number.isNaN(height)
      ? []
      : `${pixels((i * WIDTH) / (heights.length - 1))},${pixels(HEIGHT - MARGIN - height * (HEIGHT - 2 * MARGIN))}`,
  );
  return element(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      style: `width:${WIDTH}px;max-width:100%`,
      "aria-hidden": "true",
    },
    element("polyline", { points: points.join(" "), fill: "none", stroke: "var(--data)" }),
    element("path", {
      d: marks.map((at) => `M${pixels(at * WIDTH)} 0v${HEIGHT}`).join(""),
      stroke: "var(--change)",
      "stroke-width": 1.5,
      "stroke-opacity": "0.45",
    }),
  );
}
