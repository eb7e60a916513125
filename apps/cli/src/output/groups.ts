import type { Detection, Series } from "@breakline/core";
import type { Renderings } from "../flags/output.js";
import { detectionRenderings } from "./detection.js";
import { printable } from "./style.js";

export interface NamedDetection {
  readonly name: string;
  readonly series: Series;
  readonly detection: Detection;
}

/** The results of a table's groups, each as `detect` shows one, under its name. */
export function groupRenderings(results: readonly NamedDetection[]): Renderings {
  const each = results.map(({ name, series, detection }) => ({
    name,
    ...detectionRenderings(detection, series),
  }));
  return {
    table: (style) =>
      each.map(({ name, table }) => `${style.cyan(printable(name))}: ${table(style)}`).join("\n"),
    json: () => results.map(({ name, detection }) => ({ series: name, ...detection })),
    csv: () =>
      each.flatMap(({ name, csv }, position) => {
        const [header, ...rows] = csv();
        const named = rows.map((row) => [name, ...row]);
        return position === 0 ? [["series", ...header], ...named] : named;
      }),
  };
}
