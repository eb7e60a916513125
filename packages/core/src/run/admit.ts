import type { DetectorDefinition } from "../detector.js";
import { BreaklineError, invalidInput, requireWithin } from "../errors.js";
import { dropConstantColumns, isConstantIn, withWarning, type Series } from "../series/series.js";

/** The version of the Detector and Cost contracts. */
export const CONTRACT_VERSION = 1;

export function checkContract({
  id,
  contractVersion,
}: Pick<DetectorDefinition, "id" | "contractVersion">): void {
  if (contractVersion === CONTRACT_VERSION) return;
  const message = `The detector ${id} was written for contract version ${contractVersion}, but this Breakline has version ${CONTRACT_VERSION}. Update whichever is older.`;
  throw new BreaklineError("contract-mismatch", message);
}

function checkResponse({ id, input }: DetectorDefinition, series: Series): void {
  const hasResponse = (series.response?.length ?? 0) > 0;
  if (hasResponse ? input.response !== undefined : input.response !== "required") return;
  const message = hasResponse
    ? `${id} takes no \`response\`. Leave it out, or choose a regression method.`
    : `${id} needs \`response\`: the column that the others explain.`;
  throw new BreaklineError("invalid-option", message, { option: "response" });
}

function checkSize({ id, input }: DetectorDefinition, series: Series): void {
  const { minColumns = 0, maxColumns = Infinity, maxRows = Infinity } = input;
  const instead = input.instead ?? "The method optimal takes data of any shape.";
  const width = series.columns.length + (series.textColumns?.length ?? 0);
  if (width < minColumns) {
    throw invalidInput(
      `${id} needs at least ${minColumns} columns that vary, but the data has ${width}. ${instead}`,
    );
  }
  const unit = maxColumns === 1 ? "column (choose it with `columns`)" : "columns";
  requireWithin(width, { subject: id, unit, limit: maxColumns, instead });
  requireWithin(series.rows, { subject: id, unit: "rows", limit: maxRows, instead });
}

/** The series that the detector will see, and whether there is anything to look for in it. */
export function admit(
  detector: DetectorDefinition,
  series: Series,
): { series: Series; searchable: boolean } {
  checkResponse(detector, series);
  const { minRows = 2, constantColumns = false } = detector.input;
  if (series.rows < minRows) {
    const message = `The series is too short to split: ${detector.id} needs ${minRows} rows, and there are ${series.rows}.`;
    return { series: withWarning(series, "too-short", message), searchable: false };
  }

  const analysed = [...series.columns, ...(series.response ?? []), ...(series.textColumns ?? [])];
  if (analysed.every((column) => isConstantIn(series, column))) {
    const message = "The data is constant, so it has no changes.";
    return { series: withWarning(series, "constant-data", message), searchable: false };
  }

  const keepsConstants =
    constantColumns === "with-response" ? Boolean(series.response?.length) : constantColumns;
  const admitted = keepsConstants ? series : dropConstantColumns(series);
  checkSize(detector, admitted);
  return { series: admitted, searchable: true };
}
