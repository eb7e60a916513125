import { inView, wholeView } from "../model/axis.js";
import type { Chart } from "./chart.js";
import { find } from "./dom.js";
import { darkScheme, type Explorer } from "./explorer.js";
import { panned, zoomed } from "./navigation.js";

/** The keys that do what a button does. */
const KEY_ACTIONS: Record<string, string | undefined> = {
  "+": "in",
  "=": "in",
  "-": "out",
  "0": "reset",
  n: "next",
  p: "previous",
};

function act(explorer: Explorer, action: string): void {
  const { axis, view, cursor } = explorer;
  const pointed = axis.positions[cursor?.slot ?? -1];
  const around = pointed >= view[0] && pointed <= view[1] ? pointed : undefined;
  if (action === "next" || action === "previous")
    explorer.select(explorer.neighbour(action === "next" ? 1 : -1));
  else if (action === "earlier" || action === "later")
    explorer.show(panned(axis, view, action === "later" ? 0.5 : -0.5));
  else if (action === "reset") explorer.show(wholeView(axis));
  else explorer.show(zoomed(axis, view, action === "in" ? 0.5 : 2, around));
}

/** Moves the cursor by a key, and the view with it. Returns what is read there. */
function stepCursor(explorer: Explorer, { key, shiftKey }: KeyboardEvent): string | undefined {
  const { axis, view } = explorer;
  const [start, end] = inView(axis.positions, view);
  const step = shiftKey ? Math.ceil((end - start) / 10) : 1;
  const { slot: from = NaN } = explorer.cursor ?? {};
  const isInView = from >= start && from < end;
  const wanted = {
    ArrowLeft: isInView ? from - step : end - 1,
    ArrowRight: isInView ? from + step : start,
    Home: 0,
    End: axis.positions.length - 1,
  }[key];
  if (wanted === undefined || axis.positions.length === 0) return undefined;
  const slot = Math.max(0, Math.min(axis.positions.length - 1, wanted));
  if (slot < start || slot >= end)
    explorer.show(panned(axis, view, (axis.positions[slot] - view[0]) / (view[1] - view[0]) - 0.5));
  return explorer.point({ slot });
}

function listenOnCharts(
  holder: HTMLElement,
  explorer: Explorer,
  speak: (text: string) => void,
  signal: AbortSignal,
): void {
  const chartAt = ({ target }: Event): Chart | undefined =>
    explorer.charts.find(({ figure }) => figure.contains(target as Node));
  function point(pointer: MouseEvent): void {
    const chart = chartAt(pointer);
    explorer.point(chart?.locate(pointer), chart);
  }
  function chartLane(click: MouseEvent): void {
    const chart = chartAt(click);
    const lane = chart?.locate(click)?.lane ?? -1;
    if (chart?.track.kind === "heat" && lane in chart.track.lanes)
      explorer.setCharted(chart.track.lanes[lane].column, true);
  }
  // Browsers report a pinch on a touchpad as the wheel with Ctrl.
  function pinch(wheel: WheelEvent): void {
    if (!wheel.ctrlKey) return;
    wheel.preventDefault();
    const around = chartAt(wheel)?.locate(wheel)?.position;
    explorer.show(zoomed(explorer.axis, explorer.view, Math.exp(wheel.deltaY / 200), around));
  }
  function readByKey(press: KeyboardEvent): void {
    const reading = press.altKey || press.metaKey ? undefined : stepCursor(explorer, press);
    if (reading === undefined) return;
    press.preventDefault();
    speak(reading);
  }
  Object.assign(holder, { tabIndex: 0 });
  holder.setAttribute("role", "application");
  holder.setAttribute(
    "aria-label",
    `Charts of the ${holder.dataset.tracks}. The left and right arrows read the values.`,
  );
  holder.addEventListener("pointermove", point, { signal });
  holder.addEventListener("pointerdown", point, { signal });
  holder.addEventListener(
    "pointerleave",
    ({ pointerType }) => pointerType === "mouse" && explorer.point(undefined),
    { signal },
  );
  holder.addEventListener("click", chartLane, { signal });
  holder.addEventListener("dblclick", () => act(explorer, "reset"), { signal });
  holder.addEventListener("wheel", pinch, { signal, passive: false });
  holder.addEventListener("keydown", readByKey, { signal });
  holder.closest("details")?.addEventListener("toggle", () => explorer.rebuild(), { signal });
}

/** Wires the pointer, the keys and the buttons under `root`, until `signal` is aborted. */
export function listen(root: HTMLElement, explorer: Explorer, signal: AbortSignal): void {
  const series = find(root, "[data-tracks]");
  const speak = (text: string): void => void (find(root, ".spoken").textContent = text);
  for (const holder of root.querySelectorAll<HTMLElement>("[data-tracks]"))
    listenOnCharts(holder, explorer, speak, signal);

  function onClick({ target }: MouseEvent): void {
    const button = (target as Element).closest("button");
    const { action, index, column } = button?.dataset ?? {};
    if (action === "chart")
      explorer.setCharted(Number(find<HTMLSelectElement>(root, "select").value), true);
    else if (action) act(explorer, action);
    if (column)
      explorer.setCharted(Number(column), button?.getAttribute("aria-pressed") !== "true");
    if (!index) return;
    explorer.select(explorer.marks.findIndex((mark) => mark.index === Number(index)));
    series.focus({ preventScroll: true });
    queueMicrotask(() => find(root, ".explorer").scrollIntoView({ block: "start" }));
  }
  function onKey(press: KeyboardEvent): void {
    const action = KEY_ACTIONS[press.key.toLowerCase()];
    const isTyping = (press.target as Element).closest("input, select, textarea");
    if (action && !isTyping && !press.ctrlKey && !press.metaKey && !press.altKey)
      act(explorer, action);
  }
  root.addEventListener("click", onClick, { signal });
  document.addEventListener("keydown", onKey, { signal });
  darkScheme().addEventListener("change", () => explorer.rebuild(), { signal });

  let width = series.clientWidth;
  const observer = new ResizeObserver(() => {
    if (series.clientWidth === width) return;
    width = series.clientWidth;
    requestAnimationFrame(() => signal.aborted || explorer.show(explorer.view));
  });
  observer.observe(series);
  signal.addEventListener("abort", () => observer.disconnect());
}
