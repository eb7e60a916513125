import { BreaklineError, invalidOption, option } from "@breakline/core";
import type { AbortFlag, ContextSettings, Details, Detection } from "@breakline/core";
import type { SegmentParameters, SeriesInput } from "@breakline/core";
import { commonOptions, resolveOptions } from "@breakline/core/internal";
import type { Catalogue } from "../catalogue.js";
import type { AnyOptions } from "../types/checked.js";
import type { DetailsFor, DetectionWith, DetectOptions, FitFor } from "../types/detect.js";
import type { NamesFor, OptionsFor } from "../types/detect.js";
import type { Reply, Request } from "./messages.js";
import { submit } from "./pool.js";
import { requestFor } from "./request.js";

interface Plugins {
  /** The URLs of modules that export `detectors` or `costs`, which `method` and `cost` may then name. */
  readonly plugins?: readonly string[];
}

/** Plugins are a catalogue that the compiler cannot see. */
type KnownFor<Given> = "plugins" extends keyof Given ? Catalogue : undefined;

/** How often a signal that sends no events is read. */
const POLL_MILLISECONDS = 20;

function aborted(): BreaklineError {
  return new BreaklineError("aborted", "The detection was aborted.");
}

/** Returns what stops the watch. */
function watchSignal(signal: AbortFlag | undefined, onAbort: () => void): () => void {
  if (!signal) return () => undefined;
  if (signal instanceof AbortSignal) {
    signal.addEventListener("abort", onAbort);
    return () => signal.removeEventListener("abort", onAbort);
  }
  const timer = setInterval(() => signal.aborted && onAbort(), POLL_MILLISECONDS);
  return () => clearInterval(timer);
}

async function runOnThread(
  request: Request,
  { signal, onProgress }: ContextSettings,
): Promise<Detection> {
  // It is the whole library again, so it is loaded only when used.
  const { WORKER_SCRIPT } = await import("../generated/worker-script.js");
  if (signal?.aborted) throw aborted();
  return new Promise((resolve, reject) => {
    function fail(error: unknown): void {
      stopWatching();
      cancel();
      reject(error instanceof Error ? error : new Error(String(error)));
    }
    function hear(reply: Reply): void {
      if (reply.type === "fault") throw reply.error;
      if (reply.type === "refusal") {
        throw new BreaklineError(reply.refusal.code, reply.refusal.message, reply.refusal);
      }
      onProgress?.(reply.type === "progress" ? reply.fraction : 1);
      if (signal?.aborted) throw aborted();
      if (reply.type === "progress") return;
      stopWatching();
      resolve(reply.detection);
    }
    const stopWatching = watchSignal(signal, () => fail(aborted()));
    const cancel = submit(WORKER_SCRIPT, request, (reply) => {
      try {
        hear(reply);
      } catch (error) {
        fail(error);
      }
    });
  });
}

/**
 * `detect` on another thread, in Node or a browser, with the same result. The data is copied during
 * the call. An abort ends the thread at once, and rejects with the code `aborted`. Functions cannot
 * be sent, so a detector or cost of your own comes through `plugins`.
 *
 * @example
 * const latencies = [20, 21, 19, 20, 21, 20, 19, 20, 31, 30, 29, 30, 31, 30, 29, 30];
 * const { changePoints } = await detectAsync(latencies, { signal: AbortSignal.timeout(60_000) });
 * changePoints; // => [ 8 ]
 */
export function detectAsync<
  const Given extends AnyOptions = Record<never, never>,
  MethodDetails extends Details = DetailsFor<Given, KnownFor<Given>>,
  Fit extends SegmentParameters = FitFor<Given>,
>(
  data: SeriesInput,
  options?: OptionsFor<Given, KnownFor<Given>, Plugins> & Plugins,
): Promise<DetectionWith<NamesFor<Given>, MethodDetails, Fit>>;
export async function detectAsync(
  data: SeriesInput,
  options: DetectOptions & Plugins = {},
): Promise<object> {
  if (typeof options !== "object" || options === null) {
    throw invalidOption("options", options, "an object");
  }
  const { signal, onProgress, plugins, ...rest } = options;
  const schema = { ...commonOptions, plugins: option.names({ description: "URLs of modules." }) };
  resolveOptions("detectAsync", schema, { signal, onProgress, plugins });
  return runOnThread(requestFor(data, rest, plugins ?? []), { signal, onProgress });
}
