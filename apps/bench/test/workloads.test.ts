import { expect, it } from "vitest";
import { recordedSizes, workload } from "../src/harness/workloads.js";

it("starts the stream at the recorded first normal draw", () => {
  expect(workload("mean-10", 100).columns[0].values[0]).toBeCloseTo(1.4043387784152637, 14);
});

// `workload` throws on a wrong checksum.
it.each(recordedSizes)("regenerates %s at %i rows to its checksum", (name, rows) => {
  expect(workload(name, rows).rows).toBe(rows);
});
