import type { Detection, Panel, SeriesInput } from "@breakline/core";
import { CLIENT_SCRIPT } from "./generated/client.js";
import { htmlPage } from "./html/page.js";
import { panelSections } from "./html/panels.js";
import { changesSection, methodSection, timelineSection, withCode } from "./html/sections.js";
import { code, element, jsonScript, shorten } from "./markup.js";
import { buildTimeline } from "./model/build-timeline.js";
import { pathChart, pathLanes, type PathLike } from "./model/penalty-path.js";
import { pictureSource } from "./model/source.js";
import { headline } from "./text/changes.js";

export interface ReportOptions {
  /** By default, the count of changes and what they are in. */
  readonly title?: string;
  /** Where the data came from, such as a file's name. */
  readonly source?: string;
  /** The command that reproduces the result. */
  readonly command?: string;
  /** The penalty path of the same data and cost. */
  readonly path?: PathLike;
  /** Panels to draw beside those of the detection. */
  readonly panels?: readonly Panel[];
  /** Panels to draw in this order, in place of the table of changes. */
  readonly findings?: readonly Panel[];
}

const MOST_WARNINGS = 20;

/** One self-contained HTML page on a detection. `data` is what it was made from. */
export function htmlReport(
  data: SeriesInput,
  detection: Detection,
  options: ReportOptions = {},
): string {
  const { path, command } = options;
  const { changePoints, warnings, details } = detection;
  const panels = [...(details.panels ?? []), ...(options.panels ?? [])];
  if (path) panels.push(pathChart(path, changePoints));
  const source = pictureSource(data, { ...detection, details: { ...details, panels } });
  const timeline = buildTimeline(source, path ? [pathLanes(path, changePoints)] : []);
  const usual = headline(detection, source.shown);
  const title = options.title ?? shorten(usual.title, 200);

  const main = [
    warnings.length > 0 &&
      element(
        "ul",
        { class: "warnings" },
        warnings.slice(0, MOST_WARNINGS).map(({ message }) => element("li", {}, withCode(message))),
      ),
    timelineSection(timeline, title),
    options.findings?.map((panel) => panelSections([panel])) ??
      changesSection(source, changePoints.length),
    panelSections(panels),
    methodSection(detection, command),
  ];
  const extras = [
    element("div", { id: "tooltip", role: "tooltip", hidden: "" }),
    jsonScript("timeline-data", timeline),
    code("script", CLIENT_SCRIPT),
  ];
  return htmlPage(title, [options.source, usual.extent].filter(Boolean).join(" · "), main, extras);
}
