import { option } from "@breakline/core";

const SENSITIVITIES = { low: 0.5, normal: 1, high: 1.5 };

export const autoOptions = {
  sensitivity: option.number({
    description:
      "Higher finds more changes, and more false ones. It divides the evidence that a change needs: low is 0.5, normal 1 and high 1.5.",
    default: 1,
    min: 0.01,
    max: 4,
    or: ["low", "normal", "high"],
  }),
  changes: option.integer({
    description: "Give exactly this many changes: the most prominent.",
    min: 0,
  }),
  minChange: option.number({
    description: "Ignore changes smaller than this, in the data's units. auto is 0.",
    default: "auto",
    min: 0,
    or: ["auto"],
  }),
  minRelativeChange: option.number({
    description: "Ignore changes smaller than this share of the value before them: 0.05 is 5%.",
    default: 0,
    min: 0,
  }),
  period: option.number({
    description: "The rows in a seasonal cycle. auto looks for cycles, and none does not.",
    default: "auto",
    min: 2,
    or: ["auto", "none"],
  }),
  minSize: option.integer({
    description:
      "The fewest rows in a segment. Shorter bursts are outliers. By default 4, or 3 for the last segment and under 40 rows.",
    min: 2,
    tuned: true,
  }),
};

export function resolveSensitivity(given: number | keyof typeof SENSITIVITIES): number {
  return typeof given === "number" ? given : SENSITIVITIES[given];
}

export const SHORT_MIN_SIZE = 3;

export function defaultMinSize(rows: number): number {
  return rows < 40 ? SHORT_MIN_SIZE : 4;
}
