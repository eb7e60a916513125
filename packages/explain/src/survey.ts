import { auto } from "@breakline/auto";
import { isBreaklineError, type Context, type Series } from "@breakline/core";
import type { ExplainSettings } from "./options.js";

/** What the default method sees in the whole series. */
export interface Survey {
  /** Its firm changes. Cutting at a tentative one would hide how far the noise wanders. */
  readonly changePoints: readonly number[];
  readonly periodsOf: (column: string) => readonly number[];
}

export function survey(original: Series, settings: ExplainSettings, context: Context): Survey {
  const { missing, transform, seed, period } = settings;
  // A response follows its covariates, so its own changes and seasons say nothing of the regression's.
  if (original.response?.length) {
    return { changePoints: [], periodsOf: () => (typeof period === "number" ? [period] : []) };
  }
  try {
    const { changes, details } = auto(original, {
      missing,
      transform,
      seed,
      period,
      onProgress: context.progress,
    });
    const firm = changes.filter(({ tentative }) => !tentative);
    return {
      changePoints: firm.map(({ index }) => index),
      periodsOf: (name) => details.models?.find(({ column }) => column === name)?.periods ?? [],
    };
  } catch (error) {
    if (!isBreaklineError(error) || error.code !== "too-large") throw error;
    const message =
      "The series is too large to search for seasons and other changes. Give it fewer rows or `columns`.";
    context.warn("no-neighbours", message);
    return { changePoints: [], periodsOf: () => [] };
  }
}
