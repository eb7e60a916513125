// The methods that find no change points.
import { spectralDifference } from "../../../packages/graphs/dist/index.js";
import { slopeClustering, slopeTwoSample } from "../../../packages/nonparametric/dist/index.js";
import { bultm, gsfm } from "../../../packages/survival/dist/index.js";
import { figureRow } from "./draw.js";
import { chart, rowsBetween, scatter } from "./figures.js";

const around = (random, [x, y], length) =>
  Array.from({ length }, () => ({ x: x + random.normal(), y: y + random.normal() }));

const axesOf = (rows) => ["x", "y"].map((name) => [name, rows.map((row) => row[name])]);

const TIMES = Array.from({ length: 17 }, (_, i) => i / 8);
const BRIEFLY = { components: 4, chains: 1, warmUp: 150, draws: 300 };

/** Cases of [caption, fitted curve, true survival function]. */
function survivalFigures(cases) {
  return figureRow(
    cases.map(([caption, { survival }, truth]) =>
      chart(caption, {
        x: TIMES,
        xLabel: "time",
        yLabel: "survival",
        lines: { fit: survival.estimate, truth: TIMES.map(truth) },
      }),
    ),
  );
}

export const scenes = {
  "slope-clustering"(random) {
    const rows = [...around(random, [0, 0], 300), ...around(random, [3.5, 3], 300)];
    const { clusters, labels } = slopeClustering(rows);
    const groups = clusters.map(({ type }, cluster) => ({
      name: type,
      rows: rowsBetween(0, rows.length).filter((row) => labels[row] === cluster),
    }));
    const all = [{ rows: rowsBetween(0, rows.length) }];
    return {
      title: "Two states, and the passage between them",
      subtitle: `Simulated with two modes. Found: ${groups.map(({ name }) => name).join(", ")}.`,
      drawings: [
        figureRow([
          scatter("The rows", ...axesOf(rows), all),
          scatter("Their clusters", ...axesOf(rows), groups),
        ]),
      ],
    };
  },

  "slope-two-sample"(random) {
    const before = around(random, [0, 0], 200);
    const after = [...around(random, [0, 0], 150), ...around(random, [5, 4], 50)];
    const [{ centre, counts }] = slopeTwoSample(before, after, { blockSize: 1 }).regions;
    const axes = axesOf([...before, ...after]);
    const place = centre.map((value) => value.toFixed(1)).join(", ");
    return {
      title: "Where one sample has rows that the other lacks",
      subtitle: `Simulated with 50 rows moved to (5, 4). Found: a cluster at (${place}), with ${counts[0]} rows before and ${counts[1]} after.`,
      drawings: [
        figureRow([
          scatter("Before", ...axes, [{ rows: rowsBetween(0, 200) }]),
          scatter("After", ...axes, [{ rows: rowsBetween(200, 400) }]),
        ]),
      ],
    };
  },

  "spectral-difference"(random) {
    const [before, after] = [0.8, -0.8].map((weight) => {
      const [pump, noise, heat] = [0, 1, 2].map(() => random.normals(2000));
      return { pump, flow: noise.map((z, row) => z + weight * (pump[row - 1] ?? 0)), heat };
    });
    const { columns, frequencies } = spectralDifference(before, after);
    const line = ([first, second]) => [
      `${columns[first]}–${columns[second]}`,
      frequencies.map(
        ({ entries }) =>
          entries.find(({ from, to }) => from === first && to === second)?.strength ?? 0,
      ),
    ];
    const pairs = [
      [0, 1],
      [0, 2],
      [1, 2],
    ];
    return {
      title: "Which direct link changed, and at which frequencies",
      subtitle:
        "Simulated so that the lagged effect of pump on flow changes its sign. Heat has no links.",
      drawings: [
        figureRow([
          chart("Size of the difference in each link", {
            x: frequencies.map(({ frequency }) => frequency),
            xLabel: "cycles a row",
            yLabel: "strength",
            lines: Object.fromEntries(pairs.map(line)),
          }),
        ]),
      ],
    };
  },

  bultm(random) {
    const parts = Array.from({ length: 150 }, () => {
      const load = random.normal();
      const life = random.exponential() / Math.exp(load);
      return { time: Math.min(life, 3), event: life < 3, load };
    });
    const { predict } = bultm(parts, BRIEFLY);
    const cases = [-1, 1].map((load) => [
      `At a load of ${load}`,
      predict({ load }, TIMES),
      (time) => Math.exp(-time * Math.exp(load)),
    ]);
    return {
      title: "Survival curves, predicted from a covariate",
      subtitle: "Simulated lives of 150 parts, censored at time 3.",
      drawings: [survivalFigures(cases)],
    };
  },

  gsfm(random) {
    const shapes = [0.8, 3];
    const gaps = rowsBetween(0, 100).flatMap((subject) => {
      const [site, wear, frailty] = [subject % 2, random.normal(), 0.1 * random.normal()];
      return [1, 2].map((recurrence) => {
        const time = (random.exponential() / Math.exp(wear + frailty)) ** (1 / shapes[site]);
        return { subject, recurrence, site, wear, time, event: 1 };
      });
    });
    const { predict } = gsfm(gaps, { group: "site", ...BRIEFLY });
    const cases = shapes.map((shape, group) => [
      `The first gap at site ${group}`,
      predict({ recurrence: 1, group, covariates: { wear: 0 } }, TIMES),
      (time) => Math.exp(-(time ** shape)),
    ]);
    return {
      title: "A baseline survival curve for each group",
      subtitle: "Simulated gaps between faults: two for each of 100 machines, at two sites.",
      drawings: [survivalFigures(cases)],
    };
  },
};
