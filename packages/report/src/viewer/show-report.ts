import type { ReportContent } from "../model/page-content.js";
import { listen } from "./controls.js";
import { Explorer } from "./explorer.js";
import { listenForTips } from "./tooltip.js";

/** A report in a page. */
export interface ShownReport {
  /** The stretch of the axis that is in view. */
  readonly view: () => readonly [from: number, to: number];
  /** Stops its listeners and frees its charts. */
  readonly close: () => void;
}

/**
 * Fills `root` with a report, all but its title. The page needs the styles of `htmlDocument`.
 *
 * @example
 * const data = [3, 4, 3, 4, 9, 8, 9, 8];
 * const found = detect(data, { changes: 1 });
 * showReport(document.body, reportContent(data, found));
 */
export function showReport(
  root: HTMLElement,
  { data, view: { html, annotations } }: ReportContent,
  opening?: readonly [from: number, to: number],
): ShownReport {
  document.body.classList.add("live");
  root.innerHTML = html;
  listenForTips();
  const explorer = new Explorer(root, data, annotations, opening);
  const closing = new AbortController();
  listen(root, explorer, closing.signal);
  return {
    view: () => explorer.view,
    close() {
      closing.abort();
      explorer.destroy();
    },
  };
}
