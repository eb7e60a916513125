// What runs on the other thread. build-worker.js turns it into text.
import { invalidOption, isBreaklineError } from "@breakline/core";
import { catalogue, type Catalogue } from "../catalogue.js";
import { detect } from "../detect.js";
import type { Reply, Request } from "./messages.js";
import { builtin } from "./platform.js";

/** Methods report far more often than anyone can look, and each report is a task for the caller. */
const PROGRESS_MILLISECONDS = 50;

const port = builtin("node:worker_threads")?.parentPort ?? (globalThis as unknown as MessagePort);

function reply(message: Reply): void {
  port.postMessage(message);
}

async function loadPlugin(url: string): Promise<Partial<Catalogue>> {
  let module: Partial<Catalogue> & { readonly default?: Partial<Catalogue> };
  try {
    module = (await import(url)) as typeof module;
  } catch (error) {
    throw invalidOption("plugins", url, `the URLs of modules that load (${String(error)})`);
  }
  const { detectors, costs } = { ...module.default, ...module };
  if (Array.isArray(detectors) || Array.isArray(costs)) return { detectors, costs };
  throw invalidOption("plugins", url, "the URLs of modules that export `detectors` or `costs`");
}

function extended<Entry extends { readonly id: string }>(
  known: readonly Entry[],
  added: readonly Entry[],
): Entry[] {
  const all = [...known, ...new Set(added)];
  const clash = all.find(({ id }, i) => all.findIndex((entry) => entry.id === id) < i);
  if (clash) throw invalidOption("plugins", clash.id, "modules whose ids are not taken");
  return all;
}

async function answer({ series, options, plugins }: Request): Promise<Reply> {
  let due = 0;
  function onProgress(fraction: number): void {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_MILLISECONDS;
    reply({ type: "progress", fraction });
  }
  try {
    const loaded = await Promise.all(plugins.map(loadPlugin));
    const known = {
      detectors: extended(
        catalogue.detectors,
        loaded.flatMap(({ detectors = [] }) => detectors),
      ),
      costs: extended(
        catalogue.costs,
        loaded.flatMap(({ costs = [] }) => costs),
      ),
    };
    return { type: "result", detection: detect(series, { ...options, onProgress }, known) };
  } catch (error) {
    if (!isBreaklineError(error)) return { type: "fault", error };
    const { code, message, option, row, column } = error;
    return { type: "refusal", refusal: { code, message, option, row, column } };
  }
}

port.onmessage = ({ data }: MessageEvent<Request>) => void answer(data).then(reply);
