import type { Context } from "@breakline/core";

/** For work of unknown length: each call moves the progress on, to one half after `usual` calls. */
export function openEndedProgress(context: Context, usual: number): () => void {
  let calls = 0;
  return () => context.progress(1 - usual / (usual + calls++));
}
