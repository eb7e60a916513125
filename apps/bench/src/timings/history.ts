import { check } from "@breakline/history";
import type { Timing } from "../harness/timing.js";

export const timings: Timing[] = [
  {
    name: "check",
    design: "1,000 series, each with a step",
    rows: 100,
    prepare(length, random) {
      const metrics = Array.from({ length: 1000 }, (_, series) => {
        const step = random.integer(length);
        const values = Array.from(
          { length },
          (_, run) => (run < step ? 100 : 110) + random.studentT(4),
        );
        return { name: `ms ${series}`, values };
      });
      return () => check(metrics);
    },
  },
];
