import { invalidOption, segmentBounds } from "@breakline/core";
import type { Context, Findings, JsonObject, SegmentParameters } from "@breakline/core";
import { checkChangeCount, hasRoomToSplit, warnOfMaxChanges } from "@breakline/core/internal";
import { sum } from "@breakline/core-stats/internal";
import type { BreakRule, Partition, SparseModel, SparseProblem } from "@breakline/solvers/internal";
import { coefficientPanel, movedColumns } from "../design/describe.js";
import type { OrderedDetails } from "../design/order.js";
import { chanceSurcharge, stepDown } from "./calibrate.js";
import { crossValidate, type CrossValidation } from "./cross-validate.js";
import { inferCoefficients } from "./debias.js";
import type { SparseFamily } from "./family.js";
import type { SparseOptions } from "./options.js";
import { countPanel, gainPanel } from "./panels.js";
import { checkPlan, searchPartitions, type SearchPlan } from "./search.js";

export interface SparseDetails extends OrderedDetails {
  /** What was estimated from the whole series, such as the noise. */
  readonly estimates?: JsonObject;
  /** The best segmentation found for each number of changes from 0, and its loss without the prices. */
  readonly byCount?: readonly { readonly changePoints: readonly number[]; readonly loss: number }[];
  readonly crossValidation?: CrossValidation["losses"];
}

interface Fit {
  readonly bounds: [number, number];
  readonly coefficients: Float64Array;
  readonly loss: number;
}

function fitSegments(model: SparseModel, changePoints: readonly number[]): Fit[] {
  return segmentBounds(changePoints, model.rows).map((bounds) => {
    const coefficients = new Float64Array(model.size);
    return { bounds, coefficients, loss: model.fit(...bounds, coefficients, true) };
  });
}

function parametersOf(
  family: SparseFamily,
  fits: readonly Fit[],
  { debias, level, preset }: SparseOptions,
): SegmentParameters[] {
  const { design, response } = family;
  const isWanted = (j: number): boolean =>
    debias === "all" || fits.some(({ coefficients }) => coefficients[j] !== 0);
  const wanted = [...design.names.keys()].filter(
    (j) => design.names[j] !== undefined && isWanted(j),
  );
  return fits.map(({ bounds, coefficients }) => ({
    ...design.toUser(coefficients, response),
    debiased:
      debias === "none"
        ? undefined
        : inferCoefficients(family, bounds, coefficients, { wanted, level, refits: !preset }),
  }));
}

function priceOf({ price, model }: SparseProblem, { changePoints }: Partition): number {
  return sum(segmentBounds(changePoints, model.rows).map(([start, end]) => price(end - start)));
}

/** What hd-lasso and hd-glm do once their family is set up. `userRow` maps a row for `details`. */
export function detectSparse(
  id: string,
  family: SparseFamily,
  options: SparseOptions,
  {
    canBreak,
    userRow,
    context,
  }: { canBreak: BreakRule; userRow: (row: number) => number; context: Context },
): Findings<SparseDetails> {
  const { design, response, minSize } = family;
  const rows = response.values.length;
  const { search = options.preset ? "exact" : "grid", maxChanges = Infinity, penalty } = options;
  const plan: SearchPlan = {
    ...options,
    search,
    mostChanges: Math.min(maxChanges, Math.floor(rows / minSize) - 1),
  };
  for (const { code, message } of design.warnings) context.warn(code, message);
  checkChangeCount(options, rows, minSize);
  checkPlan(id, rows, plan, options.changes);
  const isCounted = options.tuning === "cv" || options.changes !== undefined;
  if (isCounted && penalty !== undefined)
    throw invalidOption(
      "penalty",
      penalty,
      "left out when `changes` or `tuning` sets the number of changes",
    );

  const hasRoom = hasRoomToSplit(rows, minSize, context);
  const tuned =
    hasRoom && options.tuning === "cv"
      ? crossValidate(family, plan, options, context.within(0, 0.8).progress)
      : undefined;
  const { shrinkage, changes } = tuned ?? options;
  const source = family.open(design.covariates, response.values);
  const model = source.withShrinkage(shrinkage);
  const chosen = { search, minSize, shrinkage, intercept: design.hasIntercept };
  if (!hasRoom)
    return {
      changes: [],
      parameters: parametersOf(family, fitSegments(model, []), options),
      chosen,
    };

  const calibrates = family.calibrates && !isCounted && penalty === undefined;
  const { progress } = context.within(tuned ? 0.8 : calibrates ? 0.4 : 0, 0.95);
  const problemWith = (surcharge = 0): SparseProblem => ({
    model,
    minSize,
    price: (length) => (isCounted ? 0 : (penalty ?? family.price(length) + surcharge)),
    canBreak,
    progress,
  });
  const surchargeAfter = (accepted: readonly number[]): number =>
    chanceSurcharge(
      family,
      shrinkage,
      accepted,
      accepted.length > 0 ? context.within(0.95, 0.95) : context.within(0, 0.4),
    );
  const orFewer = tuned !== undefined && options.changes === undefined;
  const { surcharge, best, byCount } = calibrates
    ? stepDown(problemWith, plan, surchargeAfter)
    : { ...searchPartitions(problemWith(), plan, changes, orFewer), surcharge: undefined };
  const problem = problemWith(surcharge);
  const { price } = problem;
  const fits = fitSegments(model, best.changePoints);
  if (fits.length - 1 === maxChanges && !isCounted) warnOfMaxChanges(maxChanges, context);
  const found = best.changePoints.map((index, k) => ({
    index,
    score:
      model.fit(fits[k].bounds[0], fits[k + 1].bounds[1], new Float64Array(model.size)) -
      fits[k].loss -
      fits[k + 1].loss,
    columns: movedColumns(design.names, fits[k].coefficients, fits[k + 1].coefficients),
  }));
  // Prices are paid for each segment, so the first is taken off to leave those of the changes.
  const objectives = byCount.map(({ total }) => total - price(rows));
  const panels = [
    coefficientPanel(
      design.names,
      fits.map(({ coefficients }) => coefficients),
    ),
    // The curve takes more fits than the whole of the fast search.
    ...(search === "single" ? [] : [gainPanel(problem, best.changePoints)]),
    countPanel(objectives, found.length),
  ];
  source.release();
  return {
    changes: found,
    parameters: parametersOf(family, fits, options),
    objective: sum(fits.map(({ loss }) => loss)) + priceOf(problem, best) - price(rows),
    chosen,
    details: {
      explanation: `A lasso in each segment, by the ${search} search, tuned by ${tuned ? "cross-validation" : "rule"}.`,
      exact: search === "exact",
      estimates: { ...family.estimates, surcharge },
      byCount: byCount.map((partition) => ({
        changePoints: partition.changePoints.map(userRow),
        loss: partition.total - priceOf(problem, partition),
      })),
      crossValidation: tuned?.losses,
      panels,
    },
  };
}
