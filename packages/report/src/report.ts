import type { Detection, SeriesInput } from "@breakline/core";
import { htmlPage, viewerScripts } from "./html/page.js";
import { resultView, type ReportOptions } from "./html/result-view.js";
import { element, rendered, type Markup } from "./markup.js";
import type { ReportContent } from "./model/page-content.js";
import { canvasOf, pictureSource, plotDataOf } from "./model/source.js";

function slider(count: number, chosen: number): Markup {
  return element(
    "label",
    { class: "slider scripted" },
    "Number of changes",
    element("input", {
      type: "range",
      id: "alternative",
      min: 0,
      max: count - 1,
      value: chosen,
      autocomplete: "off",
    }),
  );
}

/**
 * One self-contained HTML page on a detection. `data` is what it was made from.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * htmlReport(data, found).includes("1 change in value"); // => true
 */
export function htmlReport(
  data: SeriesInput,
  detection: Detection,
  options: ReportOptions = {},
): string {
  const canvas = canvasOf(data, detection);
  const detections = [...new Set([detection, ...(options.alternatives ?? [])])].sort(
    (a, b) => a.changes.length - b.changes.length,
  );
  const chosen = detections.indexOf(detection);
  const sources = detections.map((each) => pictureSource(canvas, each));
  const plotData = plotDataOf(sources);
  const views = sources.map((source, i) => resultView(source, plotData, options, i === chosen));
  const { title, subtitle, html } = views[chosen];
  const main = [
    views.length > 1 && slider(views.length, chosen),
    element("div", { id: "result" }, rendered(html)),
  ];
  // The script takes the first view's text from the page.
  const stored = views.with(chosen, { ...views[chosen], html: "" });
  return htmlPage(
    title,
    subtitle,
    main,
    viewerScripts({ kind: "report", data: plotData, views: stored }),
  );
}

/**
 * The report as plain data, for `showReport` to put in a page of your own.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * postMessage(reportContent(data, found));
 */
export function reportContent(
  data: SeriesInput,
  detection: Detection,
  options: Omit<ReportOptions, "alternatives"> = {},
): ReportContent {
  const source = pictureSource(canvasOf(data, detection), detection);
  const plotData = plotDataOf([source]);
  return { data: plotData, view: resultView(source, plotData, options) };
}
