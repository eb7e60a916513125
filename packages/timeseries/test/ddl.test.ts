import { createRandom, mean } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { detectorChecks } from "@breakline/detector-kit";
import { describe, expect, it } from "vitest";
import { Networks } from "../src/ddl/networks.js";
import { polish } from "../src/ddl/polish.js";
import { ddl, predictRegime } from "../src/index.js";
import { chainSeries, drawChain } from "./sample.js";

describe("ddl", () => {
  const options = { epochs: 16, learningRate: 0.02, starts: 2, order: 1, minSize: 30 };
  const settings = { draw: drawChain(3), rows: 300, margin: 6, options };
  for (const { name, run } of detectorChecks(ddl, settings)) it(name, run);

  it("trains the same networks whatever a column's sign and units", () => {
    const { columns } = chainSeries(200, 2, [90], [-0.5, 0.5]);
    const [first, second] = columns.map(({ values }) => values);
    const [plain, turned] = [1, -1000].map((unit) =>
      ddl({ first, second: second.map((value) => unit * value) }, { ...options, changes: 1 }),
    );
    expect(turned.details.rawLocations).toEqual(plain.details.rawLocations);
    const [before, after] = [plain, turned].map(({ segments }) => segments[0].parameters.layers);
    expect(predictRegime(after, [1, -500])[1]).toBeCloseTo(
      -1000 * predictRegime(before, [1, 0.5])[1],
    );
  });

  it.each([
    [4, false, false],
    [4, true, true],
    [0, false, false],
  ])(
    "has the gradient of its loss with %d units (shared: %s, logistic: %s)",
    (units, sharedLayer, isLogistic) => {
      const random = createRandom(1);
      const [sources, targets] = [0, 1].map(() => [random.normals(4), random.normals(4)]);
      if (isLogistic) targets.forEach((values) => values.set(values.map((value) => +(value > 0))));
      const examples = {
        sources,
        targets,
        lags: 0,
        positions: Float64Array.of(0.2, 0.4, 0.5, 0.8),
      };
      const architecture = {
        units,
        sharedLayer,
        isLogistic,
        dropout: 0,
        sharpness: 8,
        leastWeight: 0,
      };
      const networks = new Networks(examples, Int32Array.of(0), [0.3, 0.6], architecture, random);
      const { weights, locations, functions } = networks;

      // The plain twin of the kernel, in double precision.
      function lossOf(row) {
        const gates = [
          1,
          ...[0, 1].map((j) => 1 / (1 + Math.exp(-8 * (examples.positions[row] - locations[j])))),
          0,
        ];
        const outputs = [0, 1, 2].map((net) =>
          predictRegime(
            networks.layersOf(net),
            sources.map((values) => values[row]),
          ),
        );
        return sum(
          targets.map((values, i) => {
            const blend = sum(
              outputs.map((output, net) => (gates[net] - gates[net + 1]) * output[i]),
            );
            return isLogistic
              ? Math.log1p(Math.exp(blend)) - values[row] * blend
              : (blend - values[row]) ** 2;
          }),
        );
      }
      const total = () => sum([0, 1, 2, 3].map(lossOf));
      function slopeOf(values, index) {
        const original = values[index];
        const [low, high] = [-1e-5, 1e-5].map((step) => {
          values[index] = original + step;
          return { at: values[index], loss: total() };
        });
        values[index] = original;
        return (high.loss - low.loss) / (high.at - low.at);
      }
      expect(sum([0, 1, 2, 3].map((row) => functions.accumulate(row, 1)))).toBeCloseTo(total(), 4);
      const count = weights.length / 4;
      for (let cell = 0; cell < count; cell++)
        expect(weights[count + cell]).toBeCloseTo(slopeOf(weights, cell), 4);
      for (const j of [0, 1]) expect(locations[3 + j]).toBeCloseTo(slopeOf(locations, j), 4);
    },
  );

  it("polishes as enumeration does", () => {
    const random = createRandom(1);
    for (let trial = 0; trial < 20; trial++) {
      const losses = [0, 1, 2].map(() => random.normals(20));
      const order = random.permutation(20);
      const canBreak = (place) => place % 3 !== trial % 3;
      let best = { loss: Infinity };
      for (let first = 4; first <= 12; first++) {
        for (let second = first + 4; second <= 16; second++) {
          const loss = sum(
            Array.from(order, (row, place) => losses[+(place >= first) + +(place >= second)][row]),
          );
          if (loss < best.loss && canBreak(first) && canBreak(second))
            best = { loss, boundaries: [first, second] };
        }
      }
      expect(polish(losses, order, 4, canBreak)).toEqual({
        ...best,
        loss: expect.closeTo(best.loss, 9),
      });
    }
  });

  const random = createRandom(1);
  const [x, shocks, z] = [0, 1, 2].map(() => random.normals(600));
  const quick = { response: "y", epochs: 60, learningRate: 0.01 };

  it("recovers noiseless linear regimes exactly, with rules in the user's units", () => {
    const y = x.map((value, row) => 50 + (row >= 173 && row < 411 ? -20 : 20) * value);
    const data = { y, x: x.map((value) => 100 + 5 * value) };
    const { changePoints, segments } = ddl(data, {
      ...quick,
      units: 0,
      changes: 2,
      sharpness: 2000,
    });
    expect(changePoints).toEqual([173, 411]);
    expect(predictRegime(segments[1].parameters.layers, [105])[0]).toBeCloseTo(30, 0);
  });

  it("finds a change that no linear rule can see, and reports the loss of the rules that it returns", () => {
    const y = x.map(
      (value, row) => (row < 230 ? 1 : -1) * (Math.abs(value) - 0.8) + 0.1 * shocks[row],
    );
    const { changePoints, segments } = ddl({ y, x }, quick);
    expect(changePoints).toHaveLength(1);
    expect(Math.abs(changePoints[0] - 230)).toBeLessThanOrEqual(2);
    const [{ end, parameters }] = segments;
    const errors = y
      .slice(0, end)
      .map((value, row) => (value - predictRegime(parameters.layers, [x[row]])[0]) ** 2);
    expect(mean(errors) / mean(y.map((value) => (value - mean(y)) ** 2))).toBeCloseTo(
      parameters.loss,
      3,
    );
  });

  it.each(["ranks", "range"])(
    "finds a threshold in the %s of a covariate under the logistic loss",
    (switchScale) => {
      const y = x.map((value, row) => +((z[row] > 0.5 ? -4 : 4) * value + shocks[row] > 0));
      const options = {
        ...quick,
        family: "logistic",
        switchOn: "z",
        switchScale,
        changes: 1,
        runs: 2,
      };
      const { details } = ddl({ y, x, z }, options);
      expect(details.inputs).toEqual(["x"]);
      for (const [threshold] of details.runs) expect(Math.abs(threshold - 0.5)).toBeLessThan(0.06);
    },
  );

  it("finds a plain change in a short series with no options", () => {
    const { changePoints } = ddl(chainSeries(300, 3, [120], [0.8, -0.8]));
    expect(changePoints).toHaveLength(1);
    expect(Math.abs(changePoints[0] - 120)).toBeLessThanOrEqual(5);
  });

  it("names what it cannot do", () => {
    expect(() => ddl({ y: shocks, x }, { response: "y", family: "logistic" })).toThrow(
      /row 0 holds/,
    );
    expect(() => ddl(x, { units: 6 })).toThrow(/`units`/);
    expect(() => ddl(x, { changes: 9, minSize: 100 })).toThrow(/`changes`/);
    expect(() => ddl(x, { epochs: 100_000, runs: 50 })).toThrow(/at most/);
  });
});
