import type { Context } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import type { Contrasts } from "./contrast.js";
import { hullScan } from "./hull-scan.js";
import { isolateChanges, type Isolated, type IsolationRules } from "./isolate.js";
import type { MidOptions, Norm } from "./options.js";
import { permutationPValue } from "./permutation-test.js";
import { polishBends } from "./polish.js";
import { contrastThreshold } from "./threshold.js";

/** Beyond this width, a full scan grows by a share of it, which keeps quiet stretches linear. */
const WIDEST_PLAIN_STEP = 2000;
const GROWTH = 0.02;
const PERMUTATION_ALPHA = 0.001;

export interface NormSearch {
  readonly norm: Norm;
  readonly found: readonly Isolated[];
  readonly threshold?: number;
}

function relocated(
  search: NormSearch,
  contrasts: Contrasts,
  columns: readonly Float64Array[],
): NormSearch {
  const found = [...search.found];
  found.forEach((change, i) => {
    const [start, end] = [found[i - 1]?.index ?? 0, found[i + 1]?.index ?? columns[0].length];
    const { index, contrast } = contrasts.peak(columns, search.norm, start, end);
    if (contrast > 0) found[i] = { ...change, index };
  });
  return { ...search, found };
}

/** Isolate-Detect under one norm. */
export function searchWithNorm(
  columns: readonly Float64Array[],
  contrasts: Contrasts,
  norm: Norm,
  options: MidOptions,
  context: Context,
): NormSearch {
  const rows = columns[0].length;
  const { step, permutations, alpha = PERMUTATION_ALPHA } = options;
  const hasHull = options.model === "mean" && (norm === "max" || columns.length === 1);
  const testsAll = options.preset === "paper" || (hasHull && permutations === 0);
  const threshold =
    permutations > 0
      ? undefined
      : (options.threshold ?? contrastThreshold(options, norm, rows, columns.length));
  const shuffling = {
    contrasts,
    columns,
    norm,
    permutations,
    alpha,
    random: createRandom(context.seed),
  };

  const rules: IsolationRules = {
    rows,
    progress: context.progress,
    widen: (width) =>
      width +
      step * (testsAll || width < WIDEST_PLAIN_STEP ? 1 : Math.ceil((GROWTH * width) / step)),
    scanFrom: (anchor, direction) =>
      hasHull
        ? hullScan(columns, anchor, direction)
        : (width) => {
            const start = direction > 0 ? anchor : anchor - width;
            return contrasts.peak(columns, norm, start, start + width);
          },
    judge({ contrast }, start, end) {
      if (threshold !== undefined) return contrast > threshold ? {} : undefined;
      const pValue = permutationPValue(shuffling, start, end, contrast);
      return pValue === undefined ? undefined : { pValue };
    },
  };
  const search = { norm, threshold, found: isolateChanges(rules) };
  if (options.model === "slope" && options.preset !== "paper") {
    return { ...search, found: polishBends(columns, search.found, norm, threshold ?? 0) };
  }
  return options.refine ? relocated(search, contrasts, columns) : search;
}
