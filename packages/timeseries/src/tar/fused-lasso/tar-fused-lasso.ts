import { invalidOption, option } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { breakGrid, partitionsByCount, type SparseProblem } from "@breakline/solvers/internal";
import { MOST_PATH_CELLS } from "../../var/fused/propose.js";
import { defineThresholdDetector } from "../shared/define.js";
import { eliminationPath } from "./eliminate.js";
import { fuseEntries, fuseMatrices, peakPlaces } from "./fuse.js";

const MOST_SINGLE_ROWS = 2000;
const MOST_GROUPED_PREDICTORS = 100;

/** Where the coefficients may jump, with both ends: at any row, or on a grid in a long series. */
function blockEdges({ model: { rows, size }, minSize, canBreak }: SparseProblem): number[] {
  const affordable = (4 * rows * size) / MOST_PATH_CELLS;
  const stride = Math.max(affordable, rows > MOST_SINGLE_ROWS ? Math.sqrt(rows) : 1);
  const isInside = (place: number): boolean => place >= minSize && place <= rows - minSize;
  return [0, ...breakGrid(0, rows, stride, (place) => isInside(place) && canBreak(place)), rows];
}

/**
 * Thresholds of a sparse vector autoregression: a fused lasso proposes them, and a penalty screens
 * them.
 *
 * @example
 * const random = createRandom(1);
 * const [sales, adverts] = [random.normals(200), random.normals(200)];
 * const heat = sales.map(() => 10 + random.integer(20));
 * for (let row = 1; row < 200; row++) sales[row] += (heat[row] > 21 ? -3 : 3) * adverts[row - 1];
 * tarFusedLasso({ sales, adverts, heat }, { switchOn: ["heat"] }).details.thresholds?.[0].value; // => 21
 */
export const tarFusedLasso = /* @__PURE__ */ defineThresholdDetector({
  id: "tar-fused-lasso",
  summary:
    "Thresholds in time or in a variable at which a lead-lag network switches, by a fused lasso",
  options: {
    variant: option.choice({
      description:
        "hd lets single coefficients jump. mv moves them all together, and suits few columns.",
      choices: ["hd", "mv"],
      default: "hd",
    }),
    jumpPenalty: option.number({
      description:
        "The fused lasso's λ₁, beside half the squares. By default, chosen on every tenth row.",
      above: 0,
      advanced: true,
      tuned: true,
    }),
    levelPenalty: option.number({
      description: "Its λ₂, on the coefficients themselves; for hd only.",
      min: 0,
      default: 0,
      advanced: true,
    }),
    search: option.choice({
      description:
        "How to choose among the candidates. By default exact, and backward under the paper preset.",
      choices: ["exact", "backward"],
    }),
    refine: option.boolean({
      description: "Move each threshold to its best row. On, except under the paper preset.",
      advanced: true,
    }),
  },
  paper: { shrinkage: "bic", refit: "hbic" },
  propose({ data, problem }, options, mostThresholds) {
    const { variant, levelPenalty, preset } = options;
    const { search = preset ? "backward" : "exact", refine = !preset } = options;
    if (variant === "mv") {
      if (levelPenalty > 0)
        throw invalidOption("levelPenalty", levelPenalty, "0 when `variant` is mv");
      requireWithin(data.covariates.length, {
        subject: "tar-fused-lasso with `variant` mv",
        unit: "predictors",
        limit: MOST_GROUPED_PREDICTORS,
        instead: "The variant hd takes more.",
      });
    }
    const edges = blockEdges(problem);
    const progress = (fraction: number): void => problem.progress(0.7 * fraction);
    const fuse = variant === "hd" ? fuseEntries : fuseMatrices;
    const { sizes, jumpPenalty } = fuse(data, edges, { ...options, progress });
    const peaks = peakPlaces(sizes, edges);
    const candidates = peaks.toSorted((a, b) => a - b);
    return {
      partitions:
        search === "exact"
          ? partitionsByCount(problem, candidates, mostThresholds)
          : eliminationPath(problem, peaks).slice(0, mostThresholds + 1),
      needsRefining: refine,
      candidates,
      jumps: { places: edges.slice(1, -1), sizes: sizes.subarray(1) },
      chosen: { search, refine, jumpPenalty },
    };
  },
});
