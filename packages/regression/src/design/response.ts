import { BreaklineError, invalidInput, invalidOption, originalRow } from "@breakline/core";
import type { Column, Series } from "@breakline/core";

/** The units of a response that is fitted as it is. */
export const UNSCALED = { centre: 0, scale: 1 };

/** Noise below this share of the response's size is lost in the rounding of its squares. */
export const LEAST_NOISE = 1e-6;

export function responsesOf(subject: string, { response }: Series): readonly Column[] {
  if (response?.length) return response;
  const message = `${subject} needs \`response\`: the column that the others explain.`;
  throw new BreaklineError("invalid-option", message, { option: "response" });
}

const BINARY = {
  expected: "only 0 and 1",
  accepts: (value: number): boolean => value === 0 || value === 1,
};
const DOMAINS: Readonly<Record<string, typeof BINARY | undefined>> = {
  logistic: BINARY,
  probit: BINARY,
  poisson: {
    expected: "whole numbers from 0",
    accepts: (value) => value >= 0 && Number.isSafeInteger(value),
  },
};

/** The one response, checked to lie within its family. */
export function singleResponse(subject: string, series: Series, family = "linear"): Column {
  const responses = responsesOf(subject, series);
  if (responses.length > 1) {
    const expected = `one column for ${subject} (the cost linear and the method tbfl take several)`;
    throw invalidOption(
      "response",
      responses.map(({ name }) => name),
      expected,
    );
  }
  const [{ name, values }] = responses;
  const domain = DOMAINS[family];
  const at = domain ? values.findIndex((value) => !domain.accepts(value)) : -1;
  if (!domain || at < 0) return responses[0];
  const row = originalRow(series, at);
  const message = `A ${family} regression takes ${domain.expected} as its response, but ${JSON.stringify(name)} is ${values[at]} in row ${row}.`;
  throw invalidInput(message, { row, column: name });
}

export function isBinary({ values }: Column): boolean {
  return values.every(BINARY.accepts);
}
