import { threadId } from "node:worker_threads";

/** Takes at least `input.milliseconds`, and says where it ran. It can fail, or end its thread. */
export const probe = {
  id: "probe",
  run({ milliseconds, failAt, dieOn }, { index, seed, progress }) {
    for (const end = performance.now() + milliseconds; performance.now() < end;) progress(0.5);
    if (index === failAt) throw new RangeError(`run ${index} failed`);
    if (dieOn !== undefined && dieOn !== threadId) process.exit(1);
    return { index, seed, threadId };
  },
};

export const detectors = [{ id: "probe", tasks: [probe] }];

/** A stand-in for the umbrella's: the first value is the p-value of one change, or an order to fail. */
export function detect({ rows, columns }, options) {
  const [pValue] = columns[0].values;
  if (pValue === -1) throw new Error("refused");
  if (pValue === -2) process.exit(1);
  return { schemaVersion: 1, options, rows, changes: pValue < 1 ? [{ index: 1, pValue }] : [] };
}
