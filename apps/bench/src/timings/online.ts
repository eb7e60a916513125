import { watch } from "breakline";
import type { Timing } from "../harness/timing.js";

function timing(method: string, rows: number): Timing {
  return {
    name: `watch, ${method}`,
    design: "noise, row by row",
    rows,
    prepare: (length, random) => () => {
      const monitor = watch({ method, falseAlarmEvery: 1e9 });
      for (let row = 0; row < length; row++) monitor.push(random.normal());
    },
  };
}

export const timings: Timing[] = [
  timing("adaptive", 1e5),
  timing("focus", 1e6),
  timing("bocpd", 1e4),
];
