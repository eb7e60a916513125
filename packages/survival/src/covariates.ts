import { invalidInput, type Column } from "@breakline/core";
import { isConstant, listNames, meanAndSd, requireWithin } from "@breakline/core/internal";
import { showValue } from "@breakline/core/internal";
import { independentColumns } from "@breakline/core-linalg/internal";
import { meanProducts, rescale } from "@breakline/core-stats/internal";

const MOST_COEFFICIENTS = 50;

/** One subject's covariates by name. Other fields are ignored. */
export type Covariates = Readonly<Record<string, unknown>>;

/** The covariates as they are fitted. A text column becomes an indicator for each value but its first. */
export interface Design {
  readonly columns: readonly Column[];
  /** What each column was divided by. */
  readonly scales: readonly number[];
  /** Where covariates of zero lie, as they are fitted. */
  readonly origin: readonly number[];
  readonly encode: (subject: Covariates) => number[];
}

interface Term extends Column {
  readonly read: (subject: Covariates) => number;
}

function badCovariate(name: string, expected: string, value: unknown): Error {
  const message = `The covariate "${name}" must be ${expected}, but it is ${showValue(value)}.`;
  return invalidInput(message, { column: name });
}

function termsOf({ name, values, levels }: Column): Term[] {
  if (!levels) {
    const read = (subject: Covariates): number => {
      const value = subject?.[name];
      if (typeof value === "boolean" || Number.isFinite(value)) return Number(value);
      throw badCovariate(name, "a number", value);
    };
    return [{ name, values, read }];
  }
  const codes = [...new Set(values)];
  const texts: unknown[] = codes.map((code) => levels[code]);
  requireWithin(codes.length, {
    subject: `The covariate "${name}"`,
    unit: "different texts",
    limit: MOST_COEFFICIENTS,
    instead: "Leave it out of `covariates`.",
  });
  return codes.slice(1).map((code) => ({
    name: `${name}: ${levels[code]}`,
    values: values.map((value) => Number(value === code)),
    read(subject) {
      if (texts.includes(subject?.[name])) return Number(subject[name] === levels[code]);
      throw badCovariate(name, `one of ${showValue(texts)}`, subject?.[name]);
    },
  }));
}

export function toDesign(
  covariates: readonly Column[],
  { centre, standardise }: { centre: boolean; standardise: boolean },
): Design {
  const constant = covariates.filter(({ values }) => isConstant(values));
  if (constant.length > 0) {
    throw invalidInput(
      `A constant covariate has no effect to estimate, and the model needs no intercept. Leave ${listNames(constant)} out of \`covariates\`.`,
    );
  }
  const terms = covariates.flatMap(termsOf);
  const instead = "Choose fewer `covariates`.";
  requireWithin(terms.length, {
    subject: "A survival model",
    unit: "coefficients",
    limit: MOST_COEFFICIENTS,
    instead,
  });
  const moments = terms.map(({ values }) => meanAndSd(values));
  const centres = moments.map(([mean]) => (centre ? mean : 0));
  const scales = moments.map(([, sd]) => (standardise ? sd : 1));
  return {
    columns: terms.map(({ name, values }, j) => ({
      name,
      values: rescale(values, centres[j], scales[j]),
    })),
    scales,
    origin: centres.map((each, j) => -each / scales[j]),
    encode: (subject) => terms.map(({ read }, j) => (read(subject) - centres[j]) / scales[j]),
  };
}

/** Refuses covariates that, among the events, the others or the baseline of each stratum determine. */
export function requireFullRank(
  { columns }: Design,
  events: Float64Array,
  stratumOf: (row: number) => number = () => 0,
): void {
  if (columns.length === 0) return;
  const rows = [...events.keys()].filter((row) => events[row] === 1);
  const firsts = new Map(rows.toReversed().map((row) => [stratumOf(row), row]));
  // Differences from one row of each stratum have the rank that centring would leave, and exact zeros.
  const contrasts = columns.map(({ values }) => {
    const [, sd] = meanAndSd(values);
    return Float64Array.from(
      rows,
      (row) => (values[row] - values[firsts.get(stratumOf(row)) ?? row]) / sd,
    );
  });
  const kept = independentColumns(meanProducts(contrasts));
  const lost = columns.filter((_, j) => !kept.includes(j));
  if (lost.length === 0) return;
  const others = firsts.size > 1 ? "the groups and the other covariates" : "the other covariates";
  throw invalidInput(
    `The effect of ${listNames(lost)} cannot be estimated: among the ${rows.length} rows with an event, it is constant or follows from ${others}. Choose fewer \`covariates\`.`,
    { column: lost[0].name },
  );
}
