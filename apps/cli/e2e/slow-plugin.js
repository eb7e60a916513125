import { appendFileSync } from "node:fs";

/** Puts a change at the largest value. It takes a while, and logs each start, so that tests can interrupt it. */
export const detectors = [
  {
    contractVersion: 1,
    id: "slow",
    summary: "The largest value",
    citation: "None",
    input: {},
    options: {},
    run({ columns: [{ name, values }] }) {
      if (process.env.SLOW_LOG) appendFileSync(process.env.SLOW_LOG, `${process.pid} ${name}\n`);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 150);
      return { changes: [{ index: values.indexOf(Math.max(...values)) }] };
    },
  },
];
