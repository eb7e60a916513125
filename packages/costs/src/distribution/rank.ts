import { defineCost } from "@breakline/core";
import { meanProducts, prefixSums, ranks, rescale } from "@breakline/core-stats/internal";
import { whiten } from "../noise/whiten.js";
import { segmentMedians } from "../robust/medians.js";

/**
 * Minus the multivariate rank statistic of Lung-Yut-Fong, Lévy-Leduc and Cappé, "Homogeneity and
 * change-point detection tests for multivariate data using rank statistics".
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * optimal(series, { cost: rank() }).changePoints; // => [ 60 ]
 */
export const rank = defineCost({
  id: "rank",
  summary: "A change in level, by ranks: for any noise and any monotone scale",
  options: {},
  prepare(series) {
    const centred = series.columns.map(({ values }) =>
      rescale(ranks(values), (series.rows + 1) / 2, 1),
    );
    const tables = whiten(centred, meanProducts(centred)).map(prefixSums);
    return {
      minSize: 1,
      parameterCount: tables.length,
      splittingNeverRaises: true,
      evaluate(start, end) {
        let statistic = 0;
        for (const sums of tables) statistic += (sums[end] - sums[start]) ** 2;
        return -statistic / (end - start);
      },
      fit: (start, end) => segmentMedians(series, start, end),
    };
  },
});
