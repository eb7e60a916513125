import { option } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { breakGrid, gridPartitions, partitionsByCount } from "@breakline/solvers/internal";
import { defineThresholdDetector } from "../shared/define.js";

const USUAL_EXACT_ROWS = 150;
/** Squared rows times coefficients. */
const MOST_EXACT_WORK = 2e9;
const [FEWEST_CELLS, MOST_CELLS] = [60, 200];
const CELLS_A_REGIME = 3;

/**
 * Thresholds of a sparse vector autoregression, by dynamic programming over the sorted rows.
 *
 * @example
 * const random = createRandom(1);
 * const [sales, adverts] = [random.normals(200), random.normals(200)];
 * const heat = sales.map(() => 10 + random.integer(20));
 * for (let row = 1; row < 200; row++) sales[row] += (heat[row] > 21 ? -3 : 3) * adverts[row - 1];
 * tarDp({ sales, adverts, heat }, { switchOn: ["heat"] }).details.thresholds?.[0].value; // => 21
 */
export const tarDp = /* @__PURE__ */ defineThresholdDetector({
  id: "tar-dp",
  summary: "A sparse lead-lag network that switches with time or with the level of a variable",
  options: {
    search: option.choice({
      description:
        "Try every row, or a grid whose thresholds are then moved to their best rows. By default, exact up to 150 rows.",
      choices: ["exact", "grid"],
    }),
  },
  paper: { shrinkage: "cv", refit: "cv" },
  propose({ problem }, options, mostThresholds) {
    const { rows, size } = problem.model;
    const limit = Math.floor(Math.sqrt(MOST_EXACT_WORK / Math.max(500, size)));
    const { search = rows <= Math.min(limit, USUAL_EXACT_ROWS) ? "exact" : "grid" } = options;
    if (search === "grid") {
      const wanted = Math.max(FEWEST_CELLS, (CELLS_A_REGIME * rows) / problem.minSize);
      const partitions = gridPartitions(problem, Math.min(MOST_CELLS, wanted), mostThresholds);
      return { partitions, needsRefining: true, chosen: { search } };
    }
    requireWithin(rows, {
      subject: `tar-dp with \`search\` exact and ${size} coefficients`,
      unit: "rows",
      limit,
      instead: "Set `search` to grid.",
    });
    const places = breakGrid(0, rows, 1, problem.canBreak);
    const partitions = partitionsByCount(problem, places, mostThresholds);
    return { partitions, needsRefining: false, exact: true, chosen: { search } };
  },
});
