import { createContext } from "@breakline/core/internal";
import { createRandom, planChains, runChains, warnUnlessConverged } from "../../src/index.js";
import { expect, it } from "vitest";

/** Chain i draws noise about `model` times i, and its state counts its sweeps. */
const task = {
  id: "test",
  run: ({ model, sweeps, burnIn, states }, { index, seed }) => ({
    state: (states?.[index] ?? 0) + sweeps,
    traces: [
      createRandom(seed)
        .normals(sweeps - burnIn)
        .map((noise) => noise + model * index),
    ],
  }),
};

function run(gap, given = {}) {
  const context = createContext();
  const result = runChains(task, gap, planChains(given, { chains: 2, sweeps: 200 }, 100), context);
  warnUnlessConverged(result, context);
  return { ...result, warnings: context.warnings };
}

it("chains that agree stop at their planned length", () => {
  expect(run(0)).toMatchObject({
    chosen: { sweeps: 200 },
    diagnostics: { converged: true },
    warnings: [],
  });
});

it("chains that disagree go on from where they were, and then say so", () => {
  const { stretches, traces, diagnostics, warnings } = run(3);
  expect(stretches.at(-1).state).toBe(1600);
  expect(traces[0][0]).toHaveLength(1560);
  expect(diagnostics.converged).toBe(false);
  expect(warnings).toMatchObject([{ code: "not-converged" }]);
});

it("a length that the user gives is kept", () => {
  expect(run(3, { sweeps: 50 }).chosen).toEqual({ chains: 2, sweeps: 50, burnIn: 10 });
  expect(() => run(0, { sweeps: 50, burnIn: 45 })).toThrow(/`burnIn` must be at most 40/);
});
