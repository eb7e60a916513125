import { timeLabel, type CurvePanel, type Detection, type Panel } from "@breakline/core";
import { element, render, shorten, type Content } from "../markup.js";
import { annotate } from "../model/annotate.js";
import type { ResultView } from "../model/page-content.js";
import { pathChart, pathLanes, type PathLike } from "../model/penalty-path.js";
import type { PlotData } from "../model/plot-data.js";
import type { PictureSource } from "../model/source.js";
import type { Annotations } from "../model/tracks.js";
import { headline } from "../text/changes.js";
import { changesSection, summarySection, warningList } from "./changes.js";
import { explorerSection, stillPicture, trackHolder } from "./explorer.js";
import { methodSection } from "./method.js";
import { panelSections, panelsInOrder } from "./panels.js";
import { folded, note, section } from "./table.js";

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
  /** Panels to draw in this order, in place of the sentences and the table of changes. */
  readonly findings?: readonly Panel[];
  /** What happened, in place of the sentences that are made from the changes. */
  readonly summary?: string;
  /** Lines to draw dashed over the columns of their names, such as what was expected. Its label names them. */
  readonly baseline?: CurvePanel;
  /** The `[start, end)` of the rows that the charts open on. By default, all. */
  readonly rows?: readonly [start: number, end: number];
  /** Other detections of the same data and columns, which a slider moves through by their count of changes. */
  readonly alternatives?: readonly Detection[];
}

/** Graphs and matrices show what changed; the other panels show how the method got there. */
function isFinding({ kind }: Panel): boolean {
  return kind === "graph" || kind === "matrix";
}

function diagnosticsSection(panels: readonly Panel[], { diagnostics }: Annotations): Content {
  const still = panels.filter(({ kind }) => kind === "chart" || kind === "table");
  const titles = [...diagnostics, ...still].map(({ title }) => shorten(title, 60));
  if (titles.length === 0) return false;
  return folded(
    "Diagnostics",
    titles.slice(0, 3).join(" · ") + (titles.length > 3 ? " · …" : ""),
    note(
      "What the method worked out on its way to the answer. Charts over the rows zoom with the series.",
    ),
    diagnostics.length > 0 && trackHolder("diagnostics"),
    panelSections(still),
  );
}

function zoneText({ zone, shown }: PictureSource): string {
  if (zone) return `times in ${zone}`;
  return shown.time?.isDate && timeLabel(shown, 0)?.includes(":")
    ? "times as written, with no zone"
    : "";
}

/** `withStill` adds a picture for readers that run no script. */
export function resultView(
  source: PictureSource,
  data: PlotData,
  options: ReportOptions,
  withStill = false,
): ResultView {
  const { detection, shown } = source;
  const { changePoints, details } = detection;
  const { path, findings } = options;
  const panels = [...(details.panels ?? []), ...(options.panels ?? [])];
  if (path) panels.push(pathChart(path, changePoints), pathLanes(path, changePoints));
  const annotations = annotate(source, { ...options, panels });
  const usual = headline(
    { ...detection, changes: changePoints.map((index) => ({ index })) },
    shown,
  );
  const title = options.title ?? shorten(usual.title, 200);
  const summary = [
    options.summary === undefined
      ? !findings && summarySection(source, changePoints.length)
      : section("What happened", element("p", {}, options.summary)),
    warningList(source),
  ];
  const charts = explorerSection(
    data,
    annotations,
    shown.rows,
    withStill && stillPicture(data, annotations, title),
  );
  const main = [
    // Under a slider the chart comes first, so that it stays in its place as the text changes.
    options.alternatives?.length ? [charts, summary] : [summary, charts],
    (findings && panelsInOrder(findings)) ?? changesSection(source, changePoints.length),
    panelSections(panels.filter(isFinding)),
    diagnosticsSection(panels, annotations),
    methodSection(detection, options.command),
  ];
  const subtitle = [options.source, usual.extent, zoneText(source)].filter(Boolean).join(" · ");
  return { title, subtitle, html: render(main), annotations };
}
