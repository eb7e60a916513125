import { CONTRACT_VERSION, defineDetector, option } from "@breakline/core";
import { createRandom } from "@breakline/core-stats";
import { auto } from "@breakline/auto";
import { expect, it } from "vitest";
import { catalogue, detect } from "../src/index.js";

const [ROWS, CHANGE] = [120, 50];

/** Up to three columns that change in level and spread, or a regression whose slope changes. */
function problemFor({ id, input }) {
  const random = createRandom(1);
  const explains = input.response === "required" || id === "segd";
  const column = (spread) =>
    Array.from({ length: ROWS }, (_, row) =>
      row < CHANGE || explains ? random.normal() : 3 + spread * random.normal(),
    );
  const names = ["a", "b", "c"].slice(0, input.maxColumns);
  const data = Object.fromEntries(names.map((name, j) => [name, column(j === 0 ? 2 : 1)]));
  if (!explains) return { data, options: id.startsWith("tar-") ? { switchOn: ["a"] } : {} };
  const y = data.a.map((value, row) => (row < CHANGE ? 2 : -2) * value + random.normal());
  const response = id === "hd-glm" ? y.map((value) => Number(value > 0)) : y;
  return { data: { ...data, y: response }, options: { response: "y" } };
}

/** These two say how the settings were come by, and in a second run they were given. */
function withoutProvenance(detection) {
  const details = { ...detection.details, explanation: undefined, penaltyRule: undefined };
  return { ...detection, details };
}

function expectRepeat(data, options) {
  const first = JSON.parse(JSON.stringify(detect(data, options)));
  const second = detect(data, { ...first.options, method: first.method });
  expect(withoutProvenance(second)).toEqual(withoutProvenance(first));
}

/** Settings under which a method chooses more for itself than it does by default. */
const SELF_TUNING = {
  "hd-lasso": { tuning: "cv" },
  amp: { prior: "sparse" },
  prisca: { order: "auto" },
  tbfl: { model: "var" },
  "var-tbss": { penalty: "simulated" },
  "var-lowrank-fixed": { debias: false },
  "tar-dp": { shrinkage: "cv" },
};

it.each(catalogue.detectors.map((detector) => [detector.id, detector]))(
  "the options that %s records repeat its result",
  (method, detector) => {
    const { data, options } = problemFor(detector);
    const isQuick = !("sweeps" in detector.options) && method !== "ddl";
    const variants = [
      {},
      SELF_TUNING[method],
      isQuick && "changes" in detector.options && { changes: 2 },
      isQuick && "preset" in detector.options && { preset: "paper" },
    ];
    for (const variant of variants.filter(Boolean)) {
      expectRepeat(data, { method, ...options, ...variant });
    }
  },
);

it.each(catalogue.costs.map((cost) => [cost.id, cost]))(
  "the options of a search with the cost %s repeat its result",
  (cost, { usesResponse }) => {
    const random = createRandom(2);
    const isBinary = ["bernoulli", "logistic"].includes(cost);
    const counts = Array.from({ length: 80 }, (_, row) => 1 + random.poisson(row < 30 ? 3 : 9));
    const y = isBinary ? counts.map((count) => Number(count > 6)) : counts;
    if (usesResponse) expectRepeat({ y, x: random.normals(80) }, { cost, response: "y" });
    else if (cost === "binomial") expectRepeat({ y, n: y.map(() => 40) }, { cost, trials: "n" });
    else expectRepeat(y, { cost });
  },
);

const late = Array.from({ length: 60 }, (_, row) => Math.sin(row * row) + (row < 57 ? 0 : 30));

it("the default's options need no method beside them, and keep a change in the last three rows", () => {
  for (const options of [{}, { method: "auto", changes: 1 }]) {
    const found = detect(late, options);
    expect(found.changePoints).toEqual([57]);
    expect(detect(late, found.options)).toEqual(found);
    expect(auto(late, found.options)).toEqual(found);
  }
});

it("a tuned value is tuned again under other settings, but one that was changed is taken as given", () => {
  const { options } = detect(late);
  expect(detect(late, { ...options, sensitivity: 2 })).toEqual(detect(late, { sensitivity: 2 }));
  expect(detect(late, { ...options, minSize: 9 })).toEqual(detect(late, { minSize: 9 }));
  expect(() => auto(late, { ...options, penalty: 1 })).toThrow("auto has no option `penalty`");
  expect(() => auto(late, { tuned: 3 })).toThrow("auto has no option `tuned`");
});

it("chains that were lengthened are lengthened again", () => {
  const data = Array.from({ length: 60 }, (_, row) => Math.sin(row * row) + ((row >> 3) % 2));
  const found = detect(data, { method: "sbpcpm" });
  // The burn-in is a fifth of the sweeps that were first planned.
  expect(found.options.sweeps).toBeGreaterThan(5 * found.options.burnIn);
  expect(detect(data, { ...found.options, method: "sbpcpm" })).toEqual(found);
});

it("a plugin may choose a value that is no option, or have an option called tuned", () => {
  const plugin = (options) =>
    defineDetector({
      contractVersion: CONTRACT_VERSION,
      id: "own",
      summary: "A test",
      citation: "None",
      input: {},
      options,
      run: () => ({ changes: [], chosen: options.tuned ? {} : { scale: 2 } }),
    });
  const plain = plugin({});
  expect(plain(late, plain(late).options)).toEqual(plain(late));
  const named = plugin({ tuned: option.boolean({ description: "A test.", default: true }) });
  expect(named(late, named(late).options).options.tuned).toBe(true);
});
