import { BreaklineError, toSeries } from "@breakline/core";
import type { Cost, DetectorDefinition, SeriesInput } from "@breakline/core";
import { isMadeBy } from "@breakline/core/internal";
import { catalogue } from "../catalogue.js";
import type { DetectOptions } from "../types/detect.js";
import type { Request } from "./messages.js";

/** The catalogue's own methods and costs go by id, since the worker has them too. */
function byId({ method, cost }: DetectOptions): DetectOptions {
  const isKnownMethod = catalogue.detectors.includes(method as DetectorDefinition);
  const isKnownCost = catalogue.costs.some((definition) => isMadeBy(cost as Cost, definition));
  return {
    ...(isKnownMethod && { method: (method as DetectorDefinition).id }),
    ...(isKnownCost && { cost: (cost as Cost).id, costOptions: (cost as Cost).options }),
  };
}

function copyOption(name: string, value: unknown): unknown {
  try {
    return structuredClone(value);
  } catch {
    const message = `\`${name}\` holds a function, which cannot be sent to another thread. Use detect, or export a detector or cost from a module and give its URL in \`plugins\`.`;
    throw new BreaklineError("invalid-option", message, { option: name });
  }
}

/** A copy of all that a run needs, so that the caller may reuse its arrays at once. */
export function requestFor(
  data: SeriesInput,
  given: DetectOptions,
  plugins: readonly string[],
): Request {
  const entries = Object.entries({ ...given, ...byId(given) });
  const options = Object.fromEntries(
    entries.map(([name, value]) => [name, copyOption(name, value)]),
  );
  const series = toSeries(data, typeof given.time === "string" ? given.time : undefined);
  return { series: structuredClone(series), options, plugins: [...plugins] };
}
