import type { CostDefinition, Detection, DetectorDefinition, Series } from "@breakline/core";

interface Lists {
  readonly detectors: readonly DetectorDefinition[];
  readonly costs: readonly CostDefinition[];
}

interface Exports extends Partial<Lists> {
  readonly catalogue?: Lists;
  readonly default?: Partial<Lists>;
  readonly detect?: (series: Series, options: object, known: Lists) => Detection;
  readonly chooseDetector?: (options: object, known: Lists) => DetectorDefinition;
}

export interface Library extends Lists {
  readonly detect: (series: Series, options: object) => Detection;
  /** The id of the method that `detect` runs for these options, where a module tells. */
  readonly methodFor: (options: object) => string | undefined;
}

/**
 * Gathers the `detectors` and `costs`, or the `catalogue`, that the modules at these URLs export.
 * Functions cannot be sent to a thread, so each thread loads them for itself. For batch runs, one
 * module must also export `detect`, as the package breakline does.
 */
export async function loadLibrary(modules: readonly string[]): Promise<Library> {
  const loaded = await Promise.all(modules.map((url) => import(url) as Promise<Exports>));
  const lists = loaded.map((each) => ({ ...each.default, ...each.catalogue, ...each }));
  const known = {
    detectors: lists.flatMap(({ detectors = [] }) => detectors),
    costs: lists.flatMap(({ costs = [] }) => costs),
  };
  const detect = loaded.find((each) => each.detect)?.detect;
  return {
    ...known,
    methodFor: (options) =>
      loaded.find((each) => each.chooseDetector)?.chooseDetector?.(options, known).id,
    detect(series, options) {
      if (detect) return detect(series, options, known);
      throw new TypeError('No module exports `detect`. Add import.meta.resolve("breakline").');
    },
  };
}
