import { invalidOption, type Context, type Details, type Task } from "@breakline/core";
import { diagnoseChains } from "./diagnostics.js";

/** One stretch of every chain. A chain goes on from its entry in `states`, where there is one. */
export interface ChainInput<Model, State> {
  readonly model: Model;
  readonly sweeps: number;
  readonly burnIn: number;
  readonly states?: readonly State[];
}

export interface ChainOutput<State> {
  readonly state: State;
  /** The quantities by which convergence is judged, each at every kept sweep. */
  readonly traces: readonly Float64Array[];
}

export interface ChainPlan {
  readonly chains: number;
  readonly sweeps: number;
  readonly burnIn: number;
  /** Chains that disagree are doubled in length, up to this. */
  readonly mostSweeps: number;
}

export interface SamplerDetails extends Details {
  /** The largest split R-hat among the monitored quantities; null where chains are stuck apart. */
  readonly rHat: number | null;
  /** The smallest effective sample size among them. */
  readonly effectiveSampleSize: number;
}

export interface ChainRun<Output> {
  /** Every stretch of every chain. */
  readonly stretches: readonly Output[];
  /** For each chain, its whole traces. */
  readonly traces: readonly (readonly Float64Array[])[];
  readonly chosen: Omit<ChainPlan, "mostSweeps">;
  readonly diagnostics: SamplerDetails;
}

const MOST_R_HAT = 1.05;
const LEAST_KEPT_SWEEPS = 10;
/** Chains on long series are extended less, so that the time stays bounded. */
const LONG_SERIES = 10_000;

export function planChains(
  given: { chains?: number; sweeps?: number; burnIn?: number },
  defaults: { chains: number; sweeps: number },
  cells: number,
): ChainPlan {
  const { chains = defaults.chains, sweeps = defaults.sweeps } = given;
  const { burnIn = Math.floor(sweeps / 5) } = given;
  if (burnIn > sweeps - LEAST_KEPT_SWEEPS) {
    const expected = `at most ${sweeps - LEAST_KEPT_SWEEPS} when \`sweeps\` is ${sweeps}`;
    throw invalidOption("burnIn", burnIn, expected);
  }
  const growth = cells > LONG_SERIES ? 2 : 8;
  return { chains, sweeps, burnIn, mostSweeps: given.sweeps ?? growth * sweeps };
}

function concatenate(first: Float64Array | undefined, second: Float64Array): Float64Array {
  if (!first) return second;
  const joined = new Float64Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

function diagnose(traces: readonly Float64Array[][]): SamplerDetails {
  const each = traces[0].map((_, i) => diagnoseChains(traces.map((chain) => chain[i])));
  const rHat = Math.max(...each.map((quantity) => quantity.rHat));
  const effectiveSampleSize = Math.min(...each.map((quantity) => quantity.effectiveSampleSize));
  return { rHat, effectiveSampleSize, converged: rHat <= MOST_R_HAT };
}

/** Runs the chains through the context's task map, and extends them while they disagree. */
export function runChains<Model, State, Output extends ChainOutput<State>>(
  task: Task<ChainInput<Model, State>, Output>,
  model: Model,
  { chains, sweeps, burnIn, mostSweeps }: ChainPlan,
  context: Context,
): ChainRun<Output> {
  const stretches: Output[] = [];
  let traces: Float64Array[][] = [];
  let input: ChainInput<Model, State> = { model, sweeps, burnIn };
  for (let done = sweeps; ; done *= 2) {
    const outputs = context
      .within(1 - sweeps / done, 1 - sweeps / (2 * done))
      .map(task, input, chains);
    stretches.push(...outputs);
    traces = outputs.map((output, chain) =>
      output.traces.map((trace, i) => concatenate(traces[chain]?.[i], trace)),
    );
    const diagnostics = diagnose(traces);
    if (diagnostics.converged || 2 * done > mostSweeps) {
      return { stretches, traces, chosen: { chains, sweeps: done, burnIn }, diagnostics };
    }
    input = { model, sweeps: done, burnIn: 0, states: outputs.map(({ state }) => state) };
  }
}

export function warnUnlessConverged(run: ChainRun<unknown>, context: Context): void {
  if (run.diagnostics.converged) return;
  const rHat = (run.diagnostics.rHat ?? Infinity).toFixed(2);
  const message = `The chains have not converged after ${run.chosen.sweeps} sweeps (R-hat is ${rHat}, above ${MOST_R_HAT}), so the probabilities are rough. Raise \`sweeps\`.`;
  context.warn("not-converged", message);
}
