import { invalidInput, invalidOption } from "@breakline/core";
import type { Context, SeriesInput, Warning } from "@breakline/core";
import { createContext, resolveOptions, showValue } from "@breakline/core/internal";
import { median } from "@breakline/core-stats";
import { requireFullRank, toDesign, type Covariates } from "../covariates.js";
import { curveTimes, summariseCurve, type SurvivalCurve } from "../curve.js";
import { samplePosterior, type Diagnostics, type Estimate } from "../posterior.js";
import { readRecords, requirePositiveTimes, type Records } from "../records.js";
import { baselineSurvival } from "./baselines.js";
import { gsfmModel } from "./model.js";
import { gsfmOptions, type GsfmOptions, type GsfmSettings } from "./options.js";
import { knownScore, survivalDraws, unknownScore, type Scores } from "./predict.js";
import {
  checkHistories,
  enumerate,
  findStrata,
  keepFrequent,
  labelsOf,
  replaceZeros,
} from "./strata.js";
import type { Label, Stratum } from "./strata.js";

/** Further from the unit of time, a baseline's first guess would underflow. */
const WIDEST_RATIO = 1e9;

/** Which baseline is meant. `group` has a value for each group column. */
export interface StratumChoice {
  readonly recurrence: Label;
  readonly group?: Label | readonly Label[];
}

export interface GsfmCase extends StratumChoice {
  readonly covariates?: Covariates;
  /** A subject in the data, whose own frailty is then used. By default a new one. */
  readonly subject?: Label;
}

export interface GsfmFit {
  readonly strata: readonly Stratum[];
  /** Log hazard ratios: a positive one means earlier events. */
  readonly coefficients: readonly Estimate[];
  /** The sd of the subjects' log frailties. It is skewed, so quote its median. */
  readonly frailtySd: Estimate;
  /** Each subject's log frailty, under the subject's name. */
  readonly frailties: readonly Estimate[];
  readonly diagnostics: Diagnostics;
  readonly warnings: readonly Warning[];
  /** The curves at a log frailty of 0 and covariates of 0. */
  readonly baseline: (stratum: StratumChoice, times?: readonly number[]) => SurvivalCurve;
  readonly predict: (given: GsfmCase, times?: readonly number[]) => SurvivalCurve;
}

function readHistories(data: SeriesInput, settings: GsfmSettings, context: Context): Records {
  const groups = [settings.group ?? []].flat().map((name) => ["group", name] as const);
  const roles = [
    ["subject", settings.subject],
    ["recurrence", settings.recurrence],
    ...groups,
  ] as const;
  const given = readRecords(data, settings, roles, context);
  const records = settings.zeroTimes === "half-step" ? replaceZeros(given) : given;
  requirePositiveTimes(
    records,
    settings.time,
    " Set `zeroTimes` to half-step if it was rounded down.",
  );
  checkHistories(records, context);
  return keepFrequent(records, settings, context);
}

function toLogTimes({ times, source }: Records, unit: number): Float64Array {
  const logTimes = times.map((time) => Math.log(time) - Math.log(unit));
  const far = logTimes.findIndex((logTime) => Math.abs(logTime) > Math.log(WIDEST_RATIO));
  if (far < 0) return logTimes;
  const message = `The time ${times[far]} in row ${source(far)} is more than a factor of a billion from the \`timeUnit\`, which is ${unit}.`;
  throw invalidInput(message, { row: source(far) });
}

function placeOf(choice: StratumChoice, strata: readonly Stratum[]): number {
  const key = (each?: StratumChoice): string =>
    [each?.recurrence, each?.group ?? []].flat().map(showValue).join(", ");
  const place = strata.findIndex((stratum) => key(stratum) === key(choice));
  if (place >= 0) return place;
  const known = strata.map((stratum) => `(${key(stratum)})`).join(", ");
  throw invalidInput(
    `No baseline has the \`recurrence\` and \`group\` (${key(choice)}). There are: ${known}.`,
  );
}

/**
 * Gap times between recurrent events, with a frailty for each subject and a free baseline for each
 * recurrence and group (Zhong, "Nonparametric Bayesian statistics harnessing the forces of data in
 * change-point detection and survival analysis", chapter 4).
 *
 * @example
 * const random = createRandom(1);
 * const faults = Array.from(random.normals(60), (wear, row) => {
 *   const time = random.exponential() * Math.exp(-wear);
 *   return { subject: row >> 1, recurrence: 1 + (row % 2), wear, time, event: 1 };
 * });
 * const brief = { components: 2, chains: 1, warmUp: 60, draws: 100 };
 * gsfm(faults, brief).coefficients[0].interval[0] > 0; // => true
 */
export function gsfm(data: SeriesInput, options?: GsfmOptions): GsfmFit {
  const settings = resolveOptions("gsfm", gsfmOptions, options);
  const context = createContext(settings);
  const records = readHistories(data, settings, context);
  const { times, events } = records;
  const { strata, places: stratumOf } = findStrata(records);
  const { distinct: subjects, places: subjectOf } = enumerate(labelsOf(records.roles[0]));
  if (subjects.length === times.length) {
    context.warn(
      "single-rows",
      "Each subject has one row, so the data says little about the frailties.",
    );
  }
  const design = toDesign(records.covariates, settings);
  requireFullRank(design, events, (row) => stratumOf[row]);
  const { timeUnit = median(times.filter((_, row) => events[row] === 1)) } = settings;
  const logTimes = toLogTimes(records, timeUnit);

  const covariates = design.columns.map(({ values }) => values);
  const model = gsfmModel(
    { logTimes, events, covariates, strata, stratumOf, subjectOf, subjects: subjects.length },
    settings.components,
  );
  const posterior = samplePosterior(model, settings, context);
  const coefficients = design.columns.map(({ name }, j) =>
    posterior.estimate(name, (draw) => draw.coefficients[j] / design.scales[j]),
  );
  const frailtySd = posterior.estimate("frailty sd", (draw) => draw.frailtySd);
  const landmarks = strata.map((_, s) =>
    posterior.estimate("survival", (draw) => baselineSurvival(draw.baseline(s), 0)),
  );

  function curve(
    choice: StratumChoice,
    encoded: readonly number[],
    scores: Scores,
    at?: readonly number[],
  ): SurvivalCurve {
    const drawsAt = survivalDraws(posterior.draws, placeOf(choice, strata), encoded, scores);
    return summariseCurve(curveTimes(at, Math.max(...times), Infinity), settings.level, (time) =>
      drawsAt(Math.log(time) - Math.log(timeUnit)),
    );
  }
  function scoresOf(subject?: Label): Scores {
    if (subject === undefined) return unknownScore();
    const place = subjects.indexOf(subject);
    if (place < 0) throw invalidOption("subject", subject, "one that was fitted");
    return knownScore((draw) => draw.scores[place]);
  }
  return {
    strata,
    coefficients,
    frailtySd,
    frailties: subjects.map((subject, i) =>
      posterior.estimate(String(subject), (draw) => draw.frailtySd * draw.scores[i]),
    ),
    diagnostics: posterior.diagnose([...coefficients, frailtySd, ...landmarks]),
    warnings: context.warnings,
    baseline: (choice, at) =>
      curve(
        choice,
        design.origin,
        knownScore(() => 0),
        at,
      ),
    predict: (given, at) =>
      curve(given, design.encode(given?.covariates ?? {}), scoresOf(given?.subject), at),
  };
}
