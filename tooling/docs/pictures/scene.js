// A scene is a function from a seeded generator to a picture's `title`, `subtitle` and `drawings`.
import { detect } from "../../../packages/breakline/dist/index.js";
import { drawSeries, hausdorff } from "../../../packages/evaluate/dist/index.js";
import { figureRow, timeline } from "./draw.js";

/** Of the rows: how far a found change may lie from a planted one. */
const TOLERANCE = 0.04;

function verdict(planted, found) {
  const [truth, answer] = [planted.join(", "), found.join(", ")];
  const changes = planted.length > 1 ? "changes at rows" : "a change at row";
  return `Simulated with ${changes} ${truth}. Found: ${answer === truth ? "the same" : answer}.`;
}

/**
 * Runs a method on a series with planted changes, and fails unless it finds those and no others.
 * `draw` gives a row as for `drawSeries`, with a value for each of `names`. `columns` and `tracks`
 * choose what runs over the rows, and `figures` makes what stands below that.
 */
export function detection({ title, rows, planted, names = ["value"], draw, options, ...shown }) {
  return (random) => {
    const { columns } = drawSeries(rows, planted, (...at) => draw(random, ...at));
    const data = Object.fromEntries(names.map((name, j) => [name, columns[j].values]));
    const result = detect(data, options);
    const found = result.changePoints;
    if (found.length !== planted.length || hausdorff(planted, found) > TOLERANCE * rows) {
      throw new Error(`It found [${found.join(", ")}], and [${planted.join(", ")}] were planted.`);
    }
    return {
      title,
      subtitle: verdict(planted, found),
      drawings: [
        timeline(data, result, shown),
        ...(shown.figures ? [figureRow(shown.figures(result, data))] : []),
      ],
    };
  };
}

/** x1, x2, … */
export function numbered(count) {
  return Array.from({ length: count }, (_, j) => `x${j + 1}`);
}
