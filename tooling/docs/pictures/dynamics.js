// Changes in how a series follows its own past, or other series'.
import { detect } from "../../../packages/breakline/dist/index.js";
import { figureRow } from "./draw.js";
import { panelFigures, rowsBetween, scatter } from "./figures.js";
import { detection, numbered } from "./scene.js";

/** Each column follows the next by the segment's `chain`, and the sum of all by its `common`. */
function autoregression({
  method,
  width = 8,
  chain,
  common = [0, 0, 0],
  kind = "matrix",
  ...rest
}) {
  return detection({
    names: numbered(width),
    draw(random, segment, _, lag) {
      const past = Array.from({ length: width }, (_, j) => lag(1, j));
      const factor = common[segment] * past.reduce((sum, value) => sum + value);
      return past.map((_, j) => chain[segment] * (past[j + 1] ?? 0) + factor + random.normal());
    },
    options: { method },
    columns: ["x1"],
    figures: (result) => panelFigures(result, kind),
    ...rest,
  });
}

/** Sales follow yesterday's adverts, with an effect that depends on the heat. */
function thresholds(method, title, limits, effects) {
  return (random) => {
    const [noise, adverts] = [random.normals(400), random.normals(400)];
    const heat = noise.map(() => 10 + random.integer(20));
    const earlier = adverts.map((_, row) => adverts[row - 1] ?? 0);
    const regimeOf = (row, bounds) => bounds.filter((bound) => heat[row] > bound).length;
    const sales = noise.map((z, row) => z + effects[regimeOf(row, limits)] * earlier[row]);
    const { details } = detect({ sales, adverts, heat }, { method, switchOn: ["heat"] });
    const found = details.thresholds.map(({ value }) => value);
    if (found.join() !== limits.join()) throw new Error(`It found the thresholds [${found}].`);
    const figures = effects.map((_, regime) =>
      scatter(
        `Heat from ${(found[regime - 1] ?? 9) + 1} to ${found[regime] ?? 29}`,
        ["adverts, a row earlier", earlier],
        ["sales", sales],
        [{ rows: rowsBetween(0, 400).filter((row) => regimeOf(row, found) === regime) }],
      ),
    );
    const subtitle = `Simulated to switch above a heat of ${limits.join(" and ")}. Found: ${found.join(" and ")}.`;
    return { title, subtitle, drawings: [figureRow(figures)] };
  };
}

export const scenes = {
  "timeseries-costs": detection({
    title: "The cost ar: the dependence on the last row changes, and the level does not",
    rows: 450,
    planted: [160, 300],
    draw: (random, segment, _, lag) => [0.85, -0.8, 0.85][segment] * lag(1) + random.normal(),
    options: { cost: "ar" },
  }),
  "var-toolkit": autoregression({
    title: "Which column leads which, before and after a change",
    method: "var-tbss",
    rows: 500,
    planted: [260],
    width: 6,
    chain: [0, 0.8],
    kind: "graph",
  }),
  "var-tbss": autoregression({
    title: "The lead of each column on its neighbour changes sign",
    method: "var-tbss",
    rows: 600,
    planted: [370],
    chain: [-0.8, 0.8],
  }),
  "var-fused": autoregression({
    title: "A change in the leads among 12 columns, from 120 rows",
    method: "var-fused",
    rows: 120,
    planted: [50],
    width: 12,
    chain: [-0.7, 0.75],
  }),
  "var-lowrank-fixed": autoregression({
    title: "The sparse leads change, under a common factor that lasts",
    method: "var-lowrank-fixed",
    rows: 600,
    planted: [280],
    chain: [-0.4, 0.4],
    common: [0.07, 0.07],
  }),
  "var-lowrank-rolling": autoregression({
    title: "The common factor changes sign: a small change in every coefficient",
    method: "var-lowrank-rolling",
    rows: 400,
    planted: [190],
    chain: [0, 0],
    common: [0.11, -0.11],
  }),
  "var-lowrank-dp": autoregression({
    title: "The best segmentation of a short series, with uneven segments",
    method: "var-lowrank-dp",
    rows: 140,
    planted: [30, 95],
    width: 6,
    chain: [-0.8, 0.8, -0.8],
  }),
  "var-surrogate": autoregression({
    title: "One lasso matrix for each segment, in place of factors and a network",
    method: "var-surrogate",
    rows: 400,
    planted: [170],
    chain: [-0.5, 0.5],
    common: [0.05, 0.05],
  }),
  "tar-dp": thresholds(
    "tar-dp",
    "The effect of adverts on sales depends on the heat",
    [21],
    [2, -2],
  ),
  "tar-fused-lasso": thresholds(
    "tar-fused-lasso",
    "Three regimes, which follow the heat",
    [15, 22],
    [2, 0, -2],
  ),
};
