import { invalidOption, option, type OptionsInput } from "@breakline/core";
import { resolveOptions } from "@breakline/core/internal";
import { createRandom, type Random } from "@breakline/core-stats";
import { chainDesign, changingFactorDesign, fixedFactorDesign } from "./designs.js";
import type { VarDesign, VarRegime } from "./designs.js";
import { simulateVar, type VarSimulation } from "./simulate.js";

const every = (spacing: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => spacing * (k + 1));

/** Each is named after a method, and the label that its paper gives the scenario. */
const presets = {
  "fused-1": () => chainDesign(300, 20, [100, 200], [-0.6, 0.75, -0.8]),
  "fused-3": () => chainDesign(80, 100, [40], [-0.6, 0.75]),
  "tbss-a1": () => chainDesign(6000, 20, every(1200, 4), [-0.8, 0.8], 0.1),
  "tbss-b1": () => chainDesign(21_000, 20, every(3000, 6), [-0.8, 0.8], 0.1),
  "tbss-c3": () => chainDesign(1000, 200, [500], [-0.8, 0.8], 0.1),
  "fixed-a2": () => fixedFactorDesign(300, 20, [100, 200], 2),
  "fixed-b2": () => fixedFactorDesign(300, 20, [100, 200], 10),
  "fixed-c1": () => fixedFactorDesign(300, 20, [50, 100, 200], 2),
  "fixed-f1": () => fixedFactorDesign(600, 50, [200, 400], 4),
  "rolling-a1": () => changingFactorDesign(300, [150], [1, 3]),
  "rolling-l1": () => changingFactorDesign(1200, every(200, 5)),
  "dp-two-changes": () => changingFactorDesign(240, [80, 160], [1, 1, 1]),
} satisfies Record<string, () => VarDesign>;

export type VarPresetName = keyof typeof presets;

/**
 * The design of a published scenario.
 *
 * @example
 * varPreset("fixed-a2").changePoints; // => [ 100, 200 ]
 */
export function varPreset(name: VarPresetName): VarDesign {
  if (!Object.hasOwn(presets, name))
    throw invalidOption("name", name, `one of ${Object.keys(presets).join(", ")}`);
  return presets[name]();
}

export interface VarDraw extends VarSimulation {
  readonly changePoints: readonly number[];
  readonly regimes: readonly VarRegime[];
}

/**
 * Without changes, the first regime lasts throughout.
 *
 * @example
 * drawVarDesign(varPreset("fixed-a2"), createRandom(1), false).changePoints; // => []
 */
export function drawVarDesign(design: VarDesign, random: Random, withChanges = true): VarDraw {
  const { rows, noise } = design;
  const changePoints = withChanges ? design.changePoints : [];
  const regimes = design.regimes(random).slice(0, changePoints.length + 1);
  const settings = { rows, changePoints, noise, seed: random.integer(2 ** 31) };
  const transitions = regimes.map(({ transition }) => [transition]);
  return { ...simulateVar(transitions, settings), changePoints, regimes };
}

const presetOptions = {
  seed: option.integer({ description: "Seed for the factors and the shocks.", min: 0, default: 1 }),
  withChanges: option.boolean({
    description: "Turn it off to keep the first regime throughout.",
    default: true,
  }),
};

/**
 * One series of a published scenario, with its true changes and matrices.
 *
 * @example
 * simulateVarPreset("fixed-a2", { seed: 3 }).changePoints; // => [ 100, 200 ]
 */
export function simulateVarPreset(
  name: VarPresetName,
  given?: OptionsInput<typeof presetOptions>,
): VarDraw {
  const { seed, withChanges } = resolveOptions("simulateVarPreset", presetOptions, given);
  return drawVarDesign(varPreset(name), createRandom(seed), withChanges);
}
