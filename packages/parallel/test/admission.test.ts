import { expect, test } from "vitest";
import { runBatch } from "../src/index.js";
import { Admission } from "../src/queue/admission.js";

/** Runs a batch on pretended workers, who finish their jobs only once no more are sent. */
async function peakOf({ jobs, cores, bytes, mostBytes = Infinity }) {
  const [queued, peak] = [[], { jobs: 0 }];
  const status = () => ({
    usedBytes: queued.length * bytes,
    mostBytes,
    evicts: false,
    activeJobs: Math.min(cores, queued.length),
  });
  const probe = { readStatus: async () => status(), onFull: async () => {} };
  const admission = new Admission(probe, status());
  let [before, stillTicks] = [0, 0];
  const timer = setInterval(() => {
    void admission.refresh();
    stillTicks = queued.length === before ? stillTicks + 1 : 0;
    before = queued.length;
    if (stillTicks > 10) for (const finish of queued.splice(0)) finish();
  }, 10);
  const executor = {
    get capacity() {
      return admission.capacity;
    },
    async run() {
      await admission.enter(bytes, async () => false);
      peak.jobs = Math.max(peak.jobs, queued.length + 1);
      await new Promise((finish) => queued.push(finish));
      admission.leave(bytes);
      return { error: { code: "failed", message: "" } };
    },
  };
  const series = { rows: 0, columns: [] };
  const items = Array.from({ length: jobs }, (_, i) => ({ name: `s${i}`, series }));
  await runBatch(items, { executor }).finally(() => clearInterval(timer));
  return peak.jobs;
}

test("the jobs in flight follow the workers", async () => {
  expect(await peakOf({ jobs: 600, cores: 8, bytes: 1000 })).toBe(256);
  expect(await peakOf({ jobs: 2500, cores: 1000, bytes: 1000 })).toBe(2000);
});

test("large jobs are sent only as far as workers take them, and Redis holds them", async () => {
  expect(await peakOf({ jobs: 20, cores: 4, bytes: 100e6 })).toBe(7);
  expect(await peakOf({ jobs: 40, cores: 100, bytes: 0.5e6, mostBytes: 12e6 })).toBeLessThanOrEqual(
    20,
  );
});
