// The script inside a report: zoom and tooltips.
import type { Timeline } from "../model/timeline.js";
import { Chart } from "./chart.js";
import { showTooltip } from "./tooltip.js";

/** A shorter drag, in pixels, is a click or a tap. */
const SHORTEST_DRAG = 8;

const timeline = JSON.parse(
  document.getElementById("timeline-data")?.textContent ?? "",
) as Timeline;
const container = document.getElementById("timeline") as HTMLElement;
document.body.classList.add("live");
const chart = new Chart(container, timeline);
const rowsInView = (): number => chart.view[1] - chart.view[0];

function zoom(factor: number, around = chart.view[0] + rowsInView() / 2): void {
  chart.show(around - factor * (around - chart.view[0]), factor * rowsInView());
}

const actions: Record<string, () => void> = {
  earlier: () => chart.show(chart.view[0] - rowsInView() / 2, rowsInView()),
  later: () => chart.show(chart.view[0] + rowsInView() / 2, rowsInView()),
  in: () => zoom(0.5),
  out: () => zoom(2),
  reset: () => chart.show(0, Infinity),
};

/** Shows a change with the segments on both sides. */
function focus(index: number): void {
  const starts = [0, ...timeline.marks.map((mark) => mark.index), timeline.rows];
  const at = starts.indexOf(index);
  chart.show(starts[at - 1] - 0.5, starts[at + 1] - starts[at - 1]);
  container.scrollIntoView();
}

function listenForDrags(): void {
  let start: PointerEvent | undefined;
  function dragged(pointer: PointerEvent): number[] | undefined {
    if (!start || Math.abs(pointer.clientX - start.clientX) < SHORTEST_DRAG) return undefined;
    return [chart.rowAt(start), chart.rowAt(pointer)].sort((a, b) => a - b);
  }
  container.addEventListener("pointerdown", (pointer) => {
    if (pointer.button !== 0) return;
    start = pointer;
    container.setPointerCapture(pointer.pointerId);
    chart.point(pointer);
  });
  container.addEventListener("pointermove", (pointer) => {
    const rows = dragged(pointer);
    if (!rows) return chart.point(pointer);
    showTooltip(undefined);
    chart.select(rows[0], rows[1]);
  });
  container.addEventListener("pointerup", (pointer) => {
    const rows = dragged(pointer);
    start = undefined;
    if (rows) chart.show(rows[0], rows[1] - rows[0]);
  });
  container.addEventListener("pointercancel", () => {
    start = undefined;
    chart.overlay([]);
  });
}

function pointElsewhere(pointer: PointerEvent): void {
  const target = pointer.target as Element;
  if (container.contains(target)) return;
  chart.overlay([]);
  showTooltip(target.closest("[data-tip]")?.getAttribute("data-tip") ?? undefined, pointer);
}

listenForDrags();
container.addEventListener("dblclick", actions.reset);
// Browsers report a pinch on a touchpad as the wheel with Ctrl.
container.addEventListener(
  "wheel",
  (wheel) => {
    if (!wheel.ctrlKey) return;
    wheel.preventDefault();
    zoom(Math.exp(wheel.deltaY / 200), chart.rowAt(wheel));
  },
  { passive: false },
);
document.addEventListener("pointermove", pointElsewhere);
document.addEventListener("pointerdown", pointElsewhere);
document.addEventListener("scroll", () => showTooltip(undefined));
document.addEventListener("click", ({ target }) => {
  const { action, index } = (target as Element).closest("button")?.dataset ?? {};
  if (action) actions[action]();
  if (index) focus(Number(index));
});
window.addEventListener("resize", () => chart.show(chart.view[0], rowsInView()));
