import type { PlotData } from "../model/plot-data.js";
import type { ResultView } from "../model/page-content.js";
import { find } from "../viewer/dom.js";
import { showReport, type ShownReport } from "../viewer/show-report.js";

/** The page of one series. Its slider, if it has one, keeps the view while it changes the result. */
export function startReport(data: PlotData, views: readonly ResultView[]): void {
  const root = find(document, "#result");
  const written = root.innerHTML;
  const slider = document.querySelector<HTMLInputElement>("#alternative");
  let shown: ShownReport | undefined;
  function show(): void {
    const view = views[Number(slider?.value ?? 0)];
    document.title = find(document, "h1").textContent = view.title;
    slider?.setAttribute("aria-valuetext", view.title);
    shown?.close();
    shown = showReport(
      root,
      { data, view: { ...view, html: view.html || written } },
      shown?.view(),
    );
  }
  slider?.addEventListener("input", show);
  show();
}
