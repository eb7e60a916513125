import {
  chainDesign,
  varFused,
  varLowrankDp,
  varLowrankFixed,
  varLowrankRolling,
  varPattern,
  varPreset,
  varSurrogate,
  varTbss,
  type VarDesign,
} from "@breakline/timeseries";
import type { Study } from "../../harness/study.js";
import { varStudy } from "./measure.js";

function patternDesign(
  rows: number,
  signals: number[],
  pattern: Parameters<typeof varPattern>[0],
): VarDesign {
  const regimes: VarDesign["regimes"] = () =>
    signals.map((signal) => ({ transition: varPattern({ ...pattern, signal }) }));
  return { rows, changePoints: [rows / 2], noise: 1, regimes };
}

const correlated = Array.from({ length: 20 }, (_, i) =>
  Array.from({ length: 20 }, (_, j) => 0.9 ** Math.abs(i - j)),
);
const fusedOne = varPreset("fused-1");
const weakCorrelated = chainDesign(1000, 20, [500], [0.3, 0.6], correlated);
const tbssA = varPreset("tbss-a1");
const grouped = patternDesign(1000, [-0.3, 0.3], { pattern: "column", lines: [3, 11] });
const fixedA = varPreset("fixed-a2");
const fixedC = varPreset("fixed-c1");
const fixedF = varPreset("fixed-f1");
const shortRows = { ...fixedA, rows: 150, changePoints: [50, 100] };
const rankTen = varPreset("fixed-b2");
const changingA = varPreset("rolling-a1");
const twoChanges = varPreset("dp-two-changes");

/** 0.8·uuᵀ turns to another direction, with no sparse part. */
const turningFactor: VarDesign = {
  rows: 300,
  changePoints: [150],
  noise: 1,
  regimes: (random) =>
    [0, 1].map(() => {
      const direction = Array.from(random.normals(20));
      const weight = 0.8 / Math.hypot(...direction) ** 2;
      const lowRank = direction.map((left) => direction.map((right) => weight * left * right));
      return { transition: lowRank, lowRank };
    }),
};

export const studies: Study[] = [
  varStudy("var-fused", "Safikhani and Shojaie's scenarios, and harder ones", 40, [
    { name: "scenario 1", design: fusedOne, detect: varFused },
    {
      name: "scenario 1, paper preset",
      design: fusedOne,
      detect: (series) => varFused(series, { preset: "paper" }),
      effort: [0.25, 0.25],
    },
    {
      name: "scenario 3",
      design: varPreset("fused-3"),
      detect: varFused,
      effort: [0.3, 0.3],
    },
    {
      name: "weak: 0.3 to 0.6",
      design: chainDesign(300, 20, [150], [0.3, 0.6]),
      detect: varFused,
      effort: [0.5, 0.5],
    },
    {
      name: "correlated noise",
      design: chainDesign(300, 20, [150], [0.75, -0.6], correlated),
      detect: varFused,
      effort: [0.1, 0.5],
    },
    {
      name: "one column: 0.5 to -0.4",
      design: patternDesign(300, [0.5, -0.4], { columns: 1, pattern: "diagonal" }),
      detect: varFused,
      effort: [5, 5],
    },
    {
      name: "3 columns: 0.95 to 0.5",
      design: patternDesign(1000, [0.95, 0.5], { columns: 3, pattern: "diagonal" }),
      detect: varFused,
      effort: [1, 5],
    },
  ]),
  varStudy("var-tbss", "The scenarios of Bai's chapter 4, and effects in groups", 20, [
    { name: "A.1", design: tbssA, detect: (series) => varTbss(series, { blockSize: 60 }) },
    {
      name: "A.1, local screening",
      design: tbssA,
      detect: (series) => varTbss(series, { blockSize: 60, screen: "local" }),
      effort: [0.5, 0.5],
    },
    {
      name: "B.1",
      design: varPreset("tbss-b1"),
      detect: varTbss,
      effort: [0.5, 0.5],
    },
    { name: "C.3", design: varPreset("tbss-c3"), detect: varTbss, effort: [0.2, 0.2] },
    { name: "weak, correlated noise", design: weakCorrelated, detect: varTbss, effort: [1, 0] },
    {
      name: "the same, generalised",
      design: weakCorrelated,
      detect: (series) => varTbss(series, { correlatedNoise: true }),
      effort: [1, 0],
    },
    { name: "two full columns, lasso", design: grouped, detect: varTbss },
    {
      name: "two full columns, groups",
      design: grouped,
      detect: (series) => varTbss(series, { groups: "column" }),
    },
  ]),
  varStudy("var-lowrank-fixed", "The scenarios of Bai's chapter 2", 30, [
    { name: "A.2", design: fixedA, detect: varLowrankFixed },
    {
      name: "A.2, rank given",
      design: fixedA,
      detect: (series) => varLowrankFixed(series, { rank: 2 }),
      effort: [0.5, 0],
    },
    { name: "C.1", design: fixedC, detect: varLowrankFixed, effort: [1, 0] },
    { name: "F.1", design: fixedF, detect: varLowrankFixed, effort: [0.25, 0.25] },
    {
      name: "F.1, rank given",
      design: fixedF,
      detect: (series) => varLowrankFixed(series, { rank: 4 }),
      effort: [0.15, 0],
    },
  ]),
  varStudy("var-ranks", "Bai's chapter 2, where factors are near the noise", 40, [
    { name: "A.1", design: shortRows, detect: varLowrankFixed },
    { name: "B.2", design: rankTen, detect: varLowrankFixed },
  ]),
  varStudy(
    "var-lowrank-rolling",
    "The scenarios of Bai's chapter 3, by the full model and its surrogate",
    30,
    [
      {
        name: "A.1, single",
        design: changingA,
        detect: (series) => varLowrankRolling(series, { mode: "single" }),
      },
      {
        name: "A.1, single, surrogate",
        design: changingA,
        detect: (series) => varSurrogate(series, { mode: "single" }),
      },
      {
        name: "L.1",
        design: varPreset("rolling-l1"),
        detect: varLowrankRolling,
        effort: [0.3, 0.2],
        reach: 0.1,
      },
      { name: "two changes", design: twoChanges, detect: varLowrankRolling, effort: [0.5, 1] },
      { name: "two changes, surrogate", design: twoChanges, detect: varSurrogate },
      {
        name: "turning factor",
        design: turningFactor,
        detect: varLowrankRolling,
        effort: [0.65, 0.65],
      },
      {
        name: "turning factor, surrogate",
        design: turningFactor,
        detect: varSurrogate,
        effort: [0.65, 0.65],
      },
      {
        name: "turning factor, hybrid",
        design: turningFactor,
        detect: (series) => varSurrogate(series, { mode: "hybrid" }),
        effort: [0.65, 0.65],
      },
    ],
  ),
  varStudy("var-lowrank-dp", "The scenario of Bai's Table 3-10", 20, [
    { name: "exact", design: twoChanges, detect: varLowrankDp, effort: [0.2, 0.15] },
    {
      name: "step 4",
      design: twoChanges,
      detect: (series) => varLowrankDp(series, { step: 4 }),
      effort: [0.75, 1],
    },
    {
      name: "sequential, step 4",
      design: twoChanges,
      detect: (series) => varLowrankDp(series, { step: 4, variant: "sequential" }),
      effort: [0.5, 0],
    },
    {
      name: "exact, 5 columns, 120 rows",
      design: chainDesign(120, 5, [60], [-0.7, 0.8]),
      detect: varLowrankDp,
      effort: [1, 5],
    },
  ]),
];
