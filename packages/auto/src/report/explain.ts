import { isAutocorrelated, type ColumnModel } from "./model.js";

const CHOICES = {
  level: "flat levels, because slopes did not fit enough better",
  trend: "straight trends, because flat levels fitted worse",
  curve: "a smooth curve, because straight lines fitted worse",
  counts: "rates, because the values are counts",
  binary: "probabilities, because the values are 0 or 1",
};

/** What may be allowed for: its name, whether a column needs it, and its name for one column. */
const ALLOWANCES: [string, (model: ColumnModel) => boolean, ((model: ColumnModel) => string)?][] = [
  [
    "cycles",
    ({ periods }) => periods.length > 0,
    ({ periods }) =>
      `${periods.length > 1 ? "cycles" : "a cycle"} of ${listed(periods.map((period) => String(Number(period.toFixed(1)))))} rows`,
  ],
  [
    "autocorrelation",
    isAutocorrelated,
    (model) => `autocorrelation of ${model.autocorrelation.toFixed(2)}`,
  ],
  ["heavy tails", ({ heavyTails }) => heavyTails],
  ["changes in spread", ({ spread }) => spread === "steps"],
  ["noise that varies with the level", ({ spread }) => spread === "follows-level"],
];

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

function listed(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} and ${items.at(-1)}` : items[0];
}

/** A few sentences on what was fitted, why, and what was left out. */
export function explain(
  models: readonly ColumnModel[],
  outliers: number,
  ignored: number,
  slopePer?: string,
): string {
  if (models[0].repeatsShape) {
    return "The values repeat a shape, so changes were sought in that shape, as the method clasp does.";
  }
  const choices = models.map(({ model, curved }) => CHOICES[curved ? "curve" : model]);
  const tallies = [...new Set(choices)].map(
    (choice) => `${choice.split(",")[0]} in ${choices.filter((each) => each === choice).length}`,
  );
  const allowed = ALLOWANCES.flatMap(([name, applies, inFull]) => {
    const count = models.filter(applies).length;
    if (count === 0) return [];
    return models.length > 1 ? `${name} in ${count}` : (inFull?.(models[0]) ?? name);
  });
  return [
    models.length === 1
      ? `Fitted ${choices[0]}.`
      : `Gave each of ${models.length} columns the model that fits it best (${listed(tallies)}), and pooled their evidence.`,
    allowed.length > 0 && `Allowed for ${listed(allowed)}.`,
    slopePer && `Slopes are per ${slopePer}.`,
    outliers > 0 && `Set aside ${counted(outliers, "outlier")}.`,
    ignored > 0 && `Ignored ${counted(ignored, "change")} as too small.`,
  ]
    .filter(Boolean)
    .join(" ");
}
