import { invalidInput } from "../errors.js";
import { mapValues, originalRow, takeRows, type Series } from "./series.js";

function logarithms(series: Series): Series {
  return mapValues(series, ({ name, values }) => {
    const at = values.findIndex((value) => value <= 0);
    if (at < 0) return values.map(Math.log);
    const row = originalRow(series, at);
    const message = `\`transform\` takes logarithms, but row ${row} of column "${name}" is ${values[at]}. All values must be above 0.`;
    throw invalidInput(message, { row, column: name, option: "transform" });
  });
}

/** Each difference belongs to the later of its two rows, so the first row drops out. */
function differences(series: Series): Series {
  const differenced = mapValues(series, ({ values }) =>
    values.map((value, row) => value - values[Math.max(0, row - 1)]),
  );
  const laterRows = new Int32Array(Math.max(0, series.rows - 1)).map((_, i) => i + 1);
  return takeRows(differenced, laterRows);
}

export function transformSeries(series: Series, transform: "log" | "diff" | "log-returns"): Series {
  const scaled = transform === "diff" ? series : logarithms(series);
  return transform === "log" ? scaled : differences(scaled);
}
