import type { View } from "../draw/time-axis.js";
import { drawTimeline, svgElement, wholeView, type Drawing } from "../draw/timeline.js";
import { element, render, type Content } from "../markup.js";
import type { Timeline } from "../model/timeline.js";
import { probe } from "./probe.js";
import { showTooltip } from "./tooltip.js";

const FEWEST_ROWS = 6;

/** The timeline on the page, redrawn for its width and the rows in view. */
export class Chart {
  view: View;
  private readonly timeline: Timeline;
  private readonly container: HTMLElement;
  private readonly description: string;
  private drawing: Drawing;

  constructor(container: HTMLElement, timeline: Timeline) {
    this.container = container;
    this.timeline = timeline;
    this.description = document.title;
    this.view = wholeView(timeline);
    this.drawing = this.draw();
  }

  /** Shows `length` rows from `from`, as far as the data allows. */
  show(from: number, length: number): void {
    const [first, last] = wholeView(this.timeline);
    const rows = Math.min(last - first, Math.max(FEWEST_ROWS, length));
    const start = Math.max(first, Math.min(last - rows, from - Math.max(0, rows - length) / 2));
    this.view = [start, start + rows];
    this.drawing = this.draw();
  }

  rowAt({ clientX }: MouseEvent): number {
    const { x } = this.drawing;
    return (clientX - this.container.getBoundingClientRect().left - x(0)) / (x(1) - x(0));
  }

  point(pointer: MouseEvent): void {
    const row = this.rowAt(pointer);
    const down = pointer.clientY - this.container.getBoundingClientRect().top;
    const found =
      row >= this.view[0] && row <= this.view[1]
        ? probe(this.timeline, this.drawing, row, down)
        : undefined;
    showTooltip(found?.text, pointer);
    if (!found) return this.overlay([]);
    const x = this.drawing.x(found.row);
    this.overlay([
      this.drawing.placed.map(({ box }) =>
        element("line", { class: "cursor", x1: x, x2: x, y1: box.top, y2: box.bottom }),
      ),
      found.y !== undefined && element("circle", { class: "node", cx: x, cy: found.y, r: 3.5 }),
    ]);
  }

  select(from: number, to: number): void {
    const [left, right] = [Math.max(from, this.view[0]), Math.min(to, this.view[1])].map(
      this.drawing.x,
    );
    const width = Math.max(0, right - left);
    this.overlay(
      this.drawing.placed.map(({ box }) =>
        element("rect", {
          class: "selection",
          x: left,
          y: box.top,
          width,
          height: box.bottom - box.top,
        }),
      ),
    );
  }

  overlay(content: Content): void {
    (this.container.querySelector("#overlay") as Element).innerHTML = render(content);
  }

  private draw(): Drawing {
    const { container, timeline, view } = this;
    const width = Math.max(240, container.clientWidth);
    const drawing = drawTimeline(timeline, width, view);
    const content = [drawing.content, element("g", { id: "overlay", "pointer-events": "none" })];
    container.innerHTML = render(svgElement(width, drawing.height, this.description, content));
    const [first, last] = wholeView(timeline);
    const isWhole = view[0] <= first && view[1] >= last;
    const spent: Record<string, boolean> = {
      earlier: view[0] <= first,
      later: view[1] >= last,
      in: view[1] - view[0] <= FEWEST_ROWS,
      out: isWhole,
      reset: isWhole,
    };
    for (const button of document.querySelectorAll<HTMLButtonElement>("[data-action]")) {
      button.disabled = spent[button.dataset.action ?? ""];
    }
    return drawing;
  }
}
