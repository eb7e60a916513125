import { isBreaklineError } from "@breakline/core";
import type { Detection, DetectorDefinition, Series, TaskRunner } from "@breakline/core";
import { commonOptions, namesOf, runDetector, takeRows } from "@breakline/core/internal";
import { demand, demandEqual, demandError, type Check } from "./check.js";
import { checkResultShape } from "./result-shape.js";
import { allValues, equivalentForms, makeSample, mapEachValue } from "./sample.js";
import { heavyTailedNoise, withWildValue, type SampleSettings } from "./sample.js";

export interface DetectorCheckSettings extends SampleSettings {
  /** Options for every run. */
  readonly options?: object;
  /** How many rows from the planted change the answer may lie; 3 where absent. */
  readonly margin?: number;
}

type Run = (series: Series, options?: object) => Detection;

const NOISE_RUNS = 10;
const NOISE_SEEDS = Array.from({ length: NOISE_RUNS }, (_, i) => 100 + i);
/** A detector at the 5% level stays within this in 99% of sets of ten series. */
const MOST_FALSE_ALARMS = 2;

/** Runs tasks last to first on copies, as threads might. */
function threadLikeRunner({ tasks = [] }: DetectorDefinition): TaskRunner {
  return ({ task, input, seeds, progress }) => {
    demand(tasks.includes(task), `The task ${task.id} is not among the detector's tasks.`);
    const slots = seeds.map((seed, index) => ({ seed, index, progress: () => progress(0) }));
    const copy = structuredClone(input);
    return slots
      .reverse()
      .map((slot) => structuredClone(task.run(copy, slot)))
      .reverse();
  };
}

function checkDescription(detector: DetectorDefinition): void {
  demand(/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(detector.id), "The id must be in kebab-case.");
  demand(detector.summary !== "" && detector.citation !== "", "Give a summary and a citation.");
  namesOf(detector.options).forEach((name, i, names) => {
    demand(!(name in commonOptions), `${name} is already an option of every detector.`);
    demand(names.indexOf(name) === i, `${name} names two options.`);
  });
  for (const [name, option] of Object.entries(detector.options)) {
    const { aliases = [], recordedAs } = option;
    demand(!recordedAs || aliases.includes(recordedAs), `${name} is recorded as no alias of it.`);
    demand(option.description !== "", `${name} has no description.`);
    demand(!option.hasDefault || option.accepts(option.default), `${name} refuses its default.`);
  }
}

function answerChecks(run: Run, settings: DetectorCheckSettings): Record<string, () => void> {
  const { series, changeAt } = makeSample(settings, 1);
  const { margin = 3 } = settings;
  function demandPlanted({ changePoints }: Detection): void {
    const found = changePoints.length === 1 && Math.abs(changePoints[0] - changeAt) <= margin;
    demand(found, `Expected one change near ${changeAt}, got [${changePoints.join(", ")}].`);
  }
  const checks: Record<string, () => void> = {
    "finds a plain change": () => demandPlanted(run(series)),
    "finds no change in noise": () => {
      const alarms = NOISE_SEEDS.filter(
        (seed) => run(makeSample(settings, seed, false).series).changePoints.length > 0,
      );
      demand(alarms.length <= MOST_FALSE_ALARMS, `${alarms.length} of ${NOISE_RUNS} had changes.`);
    },
    "finds no change in constant data": () => {
      demandEqual(run(mapEachValue(series, () => 1)).changePoints, [], "change points");
    },
    "skips missing values and keeps the original indices": () => {
      const gap = 2 * margin + 2;
      const gappy = mapEachValue(series, (value, row) => (row >= 5 && row < 5 + gap ? NaN : value));
      demandPlanted(run(gappy));
      const error = demandError(() => run(gappy, { missing: "error" }), "missing-values");
      demandEqual(error.row, 5, "the row that the error names");
    },
    "answers for tiny input": () => {
      for (const rows of [0, 1, 2, 3, 5, 8, 15]) {
        run(
          takeRows(
            series,
            new Int32Array(rows).map((_, row) => row),
          ),
        );
      }
    },
  };
  for (const [form, convert] of equivalentForms(settings)) {
    checks[`gives the same change points with ${form}`] = () =>
      demandEqual(run(convert(series)).changePoints, run(series).changePoints, "change points");
  }
  return checks;
}

function warnsOfTails({ warnings }: Detection): boolean {
  return warnings.some(({ code }) => code === "heavy-tails" || code === "residual-outliers");
}

function tailChecks(run: Run, settings: DetectorCheckSettings): Record<string, () => void> {
  const { margin = 3 } = settings;
  function isHidden(series: Series, changeAt: number): boolean {
    try {
      const detection = run(series);
      const isNear = (index: number): boolean => Math.abs(index - changeAt) <= margin;
      return !detection.changePoints.some(isNear) && !warnsOfTails(detection);
    } catch (error) {
      // A method for data of 0 and 1, say, may refuse the value.
      if (isBreaklineError(error) && error.code === "invalid-input") return false;
      throw error;
    }
  }
  return {
    "finds no change in heavy-tailed noise, or warns of the tails": () => {
      const silent = NOISE_SEEDS.map((seed) => run(heavyTailedNoise(settings, seed))).filter(
        (detection) => detection.changePoints.length > 0 && !warnsOfTails(detection),
      );
      const failure = `${silent.length} of ${NOISE_RUNS} had changes and no warning.`;
      demand(silent.length <= MOST_FALSE_ALARMS, failure);
    },
    "finds a plain change past one wild value, or warns of the value": () => {
      const { series, changeAt } = makeSample(settings, 1);
      const row = changeAt >> 1;
      for (const ranges of [100, -1e9]) {
        const failure = `One value ${Math.abs(ranges)} ranges out hid the change at ${changeAt}.`;
        demand(!isHidden(withWildValue(series, row, ranges), changeAt), failure);
      }
    },
  };
}

function conductChecks(
  run: Run,
  detector: DetectorDefinition,
  settings: DetectorCheckSettings,
): Record<string, () => void> {
  const sample = (): Series => makeSample(settings, 1).series;
  return {
    "describes itself and its options": () => checkDescription(detector),
    "leaves its input untouched": () => {
      const series = sample();
      run(series);
      demandEqual(allValues(series), allValues(sample()), "the input");
    },
    "gives the same result for the same seed, however its tasks are run": () => {
      const threaded = run(sample(), { seed: 7, taskRunner: threadLikeRunner(detector) });
      demandEqual(threaded, run(sample(), { seed: 7 }), "the result");
    },
    "reports progress while it works": () => {
      const reports: number[] = [];
      run(sample(), { onProgress: (fraction: number) => reports.push(fraction) });
      // The first and last reports are made for every detector.
      demand(reports.length > 2, "It never calls context.progress.");
      demand(
        reports.every((fraction) => fraction >= 0 && fraction <= 1),
        "Progress must lie between 0 and 1.",
      );
    },
    "stops when aborted": () => {
      const signal = { aborted: false };
      let reports = 0;
      const onProgress = (): boolean => (signal.aborted = ++reports >= 2);
      demandError(() => run(sample(), { signal, onProgress }), "aborted");
      demandEqual(reports, 2, "progress reports up to the abort");
    },
  };
}

/**
 * The conformance suite for a detector. The shape of every result is checked along the way.
 *
 * @example
 * failures(detectorChecks(binseg)); // => []
 */
export function detectorChecks(
  detector: DetectorDefinition,
  settings: DetectorCheckSettings = {},
): Check[] {
  const run: Run = (series, options) => {
    const detection = runDetector(detector, series, { ...settings.options, ...options });
    checkResultShape(detection, series.rows);
    return detection;
  };
  const checks = {
    ...answerChecks(run, settings),
    ...tailChecks(run, settings),
    ...conductChecks(run, detector, settings),
  };
  return Object.entries(checks).map(([name, check]) => ({ name, run: check }));
}
