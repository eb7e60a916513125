import { createRandom } from "../../packages/core-stats/dist/index.js";
import { drawSeries } from "../../packages/evaluate/dist/index.js";

const [ROWS, WIDTH, HEIGHT, MARGIN] = [120, 160, 48, 3];
const COLOURS = ["#3b7dd8", "#2a9d78", "#9a6fd0"];

/** One row of each kind of data. `after` is 0 before the change in the middle, and then 1. */
const KINDS = {
  unknown: (z, after, row) => z() + 2 * Math.sin(row / 2) + row / 20 + 6 * after,
  level: (z, after) => z() + 4 * after,
  trend: (z, after, row) => z() + (after * (row - ROWS / 2)) / 6,
  spread: (z, after) => z() * (1 + 3 * after),
  counts: (z, after) => Math.round(Math.abs(z() + 4 * after)),
  distribution: (z, after) => (after ? Math.sign(z()) + 0.1 * z() : z()),
  columns: (z, after) => [z(), z() + 4 * after, z()],
  regression: (z, after, row) => [
    Math.sin(row / 3),
    (1 - 2 * after) * Math.sin(row / 3) + 0.2 * z(),
  ],
  dynamics: (z, after, _, lag) => (after ? -0.9 : 0.9) * lag(1) + z(),
  links: (z, after, _, lag) => {
    const [first, second] = [0.8 * lag(1, 0) + z(), 0.8 * lag(1, 1) + z()];
    return [first, after ? first + 0.2 * z() : second];
  },
};

function polyline({ values }, lane, { length: lanes }) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const points = Array.from(values, (value, row) => {
    const depth = (HEIGHT / lanes - 2 * MARGIN) * ((high - value) / (high - low));
    const y = (lane * HEIGHT) / lanes + MARGIN + depth;
    return `${((row * WIDTH) / ROWS).toFixed(1)},${y.toFixed(1)}`;
  });
  return `<polyline fill="none" stroke="${COLOURS[lane]}" points="${points.join(" ")}"/>`;
}

/** The small pictures of docs/choosing.md, as pairs of a file name and its SVG. */
export function kindPictures() {
  return Object.entries(KINDS).map(([kind, draw]) => {
    const random = createRandom(1);
    const { columns } = drawSeries(ROWS, [ROWS / 2], (...at) => draw(() => random.normal(), ...at));
    const parts = [
      `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}">`,
      ...columns.map(polyline),
      `<path stroke="#d9622b" stroke-width="1.5" d="M${WIDTH / 2} 0v${HEIGHT}"/>`,
      "</svg>\n",
    ];
    return [`${kind}.svg`, parts.join("\n")];
  });
}
