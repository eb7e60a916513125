import { createRandom } from "@breakline/core-stats";
import { expect, it } from "vitest";
import { focus } from "../src/index.js";

function squaredError(values) {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.reduce((total, value) => total + (value - mean) ** 2, 0);
}

it("at every row, has the statistic and the location that trying every split gives", () => {
  for (let seed = 0; seed < 5; seed++) {
    const random = createRandom(seed);
    const [known, estimated] = [{ noise: 2 }, {}].map((options) => focus.test(options, 1000));
    const [first, second] = [known.start(), estimated.start()];
    const values = [];
    for (let index = 0; index < 150; index++) {
      values.push(random.normal() + (index > 70 ? seed - 2 : 0) + 0.01 * index);
      const statistics = [
        known.step(first, values[index], { index }, 1),
        estimated.step(second, values[index], { index }, 1),
      ];
      if (index < 20) continue;
      const errors = values
        .slice(1)
        .map((_, i) => squaredError(values.slice(0, i + 1)) + squaredError(values.slice(i + 1)));
      const [whole, least, freedom] = [squaredError(values), Math.min(...errors), index - 1];
      expect(statistics[0]).toBeCloseTo((whole - least) / 4, 8);
      expect(statistics[1]).toBeCloseTo(
        ((8 * freedom + 1) / (8 * freedom + 3)) ** 2 * freedom * Math.log(whole / least),
        8,
      );
      expect(known.locate(first).index).toBe(errors.indexOf(least) + 1);
    }
  }
});

it("keeps a bounded state on a noiseless curve, where every row is on the hull", () => {
  const monitor = focus({ noise: 1e12 });
  for (let row = 0; row < 3000; row++) monitor.push(row);
  expect(monitor.save().columns[0].test.rises.sums).toHaveLength(1000);
});
