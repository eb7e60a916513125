import { frameOf, gutterOf } from "../draw/frame.js";
import { DARK, LIGHT } from "../draw/theme.js";
import { element, shorten } from "../markup.js";
import { inView, nearestSlot, rowOfSlot, wholeView, type Axis, type View } from "../model/axis.js";
import type { PlotData } from "../model/plot-data.js";
import { columnTracks, heatTracks, MOST_CHARTS } from "../model/tracks.js";
import type { Annotations, Mark, Track } from "../model/tracks.js";
import { formatCount } from "../text/numbers.js";
import { Chart } from "./chart.js";
import { fill, find, setSpent } from "./dom.js";
import { aroundMark, limited, zoomed } from "./navigation.js";
import { placeText, type Cursor } from "./reading.js";

const NARROWEST = 240;

export const darkScheme = (): MediaQueryList =>
  matchMedia("screen and (prefers-color-scheme: dark)");

/** The charts of one result, and what is in view, selected and pointed at in them. */
export class Explorer {
  readonly axis: Axis;
  readonly marks: readonly Mark[];
  view: View;
  cursor?: Cursor;
  charts: Chart[] = [];
  private readonly root: HTMLElement;
  private readonly data: PlotData;
  private readonly annotations: Annotations;
  private charted: number[];
  private selected?: Mark;

  constructor(root: HTMLElement, data: PlotData, annotations: Annotations, view?: View) {
    this.root = root;
    this.data = data;
    this.annotations = annotations;
    this.axis = data.axis;
    this.marks = annotations.marks;
    this.charted = [...annotations.charted];
    this.view =
      view ??
      (annotations.opening ? limited(data.axis, annotations.opening) : wholeView(data.axis));
    this.listColumns();
    this.rebuild();
  }

  /** Makes the charts anew. Those that are folded away wait until they are opened. */
  rebuild(): void {
    const { root, data, annotations, axis } = this;
    const palette = darkScheme().matches ? DARK : LIGHT;
    const onDrag = (view: View): void => this.show(limited(axis, view));
    const holders = [...root.querySelectorAll<HTMLElement>("[data-tracks]")];
    // Emptied for a moment, the page would lose its scroll position.
    for (const holder of holders) holder.style.minHeight = `${holder.offsetHeight}px`;
    this.destroy();
    this.charts = holders.flatMap((holder) => {
      const isSeries = holder.dataset.tracks === "series";
      const tracks: readonly Track[] = isSeries
        ? [...heatTracks(data, annotations), ...columnTracks(data, annotations, this.charted)]
        : annotations.diagnostics.filter(() => holder.closest("details")?.open);
      const charts = tracks.map((track, i) => {
        const hasAxis = i === tracks.length - 1 || track.kind === "heat";
        return new Chart(track, { axis, palette, isFirst: isSeries && i === 0, hasAxis, onDrag });
      });
      holder.replaceChildren(...charts.map(({ figure }) => figure));
      return charts;
    });
    this.show(this.view);
    // uPlot takes its size in a microtask.
    queueMicrotask(() => holders.forEach((holder) => (holder.style.minHeight = "")));
  }

  show(view: View): void {
    const { root, axis, marks, selected, charts } = this;
    this.view = view;
    const width = Math.max(NARROWEST, find(root, "[data-tracks]").clientWidth);
    const frames = charts.map(({ track }) => frameOf(track, view, width));
    const layout = { marks, view, selected, width, gutter: gutterOf(frames) };
    charts.forEach((chart, i) => chart.draw(frames[i], layout));
    this.point(this.cursor);

    const [start, end] = inView(axis.positions, view);
    const count = rowOfSlot(axis, end - 1) - rowOfSlot(axis, start) + 1;
    const held =
      end - start < count ? `, of which the report holds ${formatCount(end - start, "row")}` : "";
    find(root, ".in-view").textContent =
      start < end
        ? `In view: ${formatCount(count, "row")}, ${placeText(axis, start)} to ${placeText(axis, end - 1)}${held}.`
        : "No rows are in view.";
    const [first, last] = wholeView(axis);
    const closer = zoomed(axis, view, 0.5);
    const isWhole = view[0] === first && view[1] === last;
    const spent: Record<string, boolean> = {
      previous: this.neighbour(-1) < 0,
      next: this.neighbour(1) < 0,
      earlier: view[0] <= first,
      later: view[1] >= last,
      in: closer[1] - closer[0] >= 0.999 * (view[1] - view[0]),
      out: isWhole,
      reset: isWhole,
    };
    for (const button of root.querySelectorAll<HTMLElement>("[data-action]"))
      setSpent(button, spent[button.dataset.action ?? ""] ?? false);
  }

  /** Reads a row in every chart. `over` is the chart whose lane is meant. Returns the reading in words. */
  point(cursor: Cursor | undefined, over?: Chart): string {
    this.cursor = cursor;
    const readings = this.charts.flatMap((chart) => {
      const reading = chart.point(cursor && (chart === over ? cursor : { slot: cursor.slot }));
      return reading ? `${chart.track.title} ${reading}` : [];
    });
    return cursor ? `${placeText(this.axis, cursor.slot)}: ${readings.join("; ")}` : "";
  }

  /** The place of the change before or after the selected one; -1 where there is none. */
  neighbour(step: 1 | -1): number {
    const { marks, selected } = this;
    const place = selected ? marks.indexOf(selected) + step : step > 0 ? 0 : marks.length - 1;
    return place in marks ? place : -1;
  }

  /** Puts a change in the middle of the view, and charts the columns that moved. */
  select(place: number): void {
    const { axis, marks, data, root } = this;
    if (place < 0) return;
    const mark = (this.selected = marks[place]);
    const moved = mark.columns.slice(0, MOST_CHARTS);
    const isFew = data.columns.length <= MOST_CHARTS;
    if (moved.length > 0) this.charted = isFew ? [...new Set([...this.charted, ...moved])] : moved;
    const slot = nearestSlot(axis, mark.x);
    this.cursor = { slot: rowOfSlot(axis, slot) < mark.index ? slot + 1 : slot };
    this.view = aroundMark(axis, marks, place);
    find(root, ".selected").textContent = mark.text;
    this.listColumns();
    this.rebuild();
  }

  setCharted(column: number, isCharted: boolean): void {
    if (isCharted === this.charted.includes(column)) return;
    this.charted = isCharted
      ? [...this.charted, column]
      : this.charted.filter((each) => each !== column);
    const chip = this.root.querySelector(`[data-column="${column}"]`);
    if (chip) chip.setAttribute("aria-pressed", String(isCharted));
    else this.listColumns();
    this.rebuild();
  }

  destroy(): void {
    for (const chart of this.charts.splice(0)) chart.destroy();
  }

  /** A switch for every column that moved at the selected change, and for those that are charted. */
  private listColumns(): void {
    const { root, data, charted } = this;
    const holder = root.querySelector(".chips");
    if (!holder) return;
    if (holder.contains(document.activeElement)) find(root, "[data-tracks]").focus();
    const moved = this.selected?.columns ?? [];
    const others = charted.filter((column) => !moved.includes(column));
    const chip = (column: number): ReturnType<typeof element> =>
      element(
        "button",
        { "data-column": String(column), "aria-pressed": String(charted.includes(column)) },
        shorten(data.columns[column].name, 40) || "(no name)",
      );
    fill(holder, [
      moved.length > 0 && [`${formatCount(moved.length, "column")} moved here:`, moved.map(chip)],
      others.length > 0 && [moved.length > 0 ? "Also charted:" : "Charted:", others.map(chip)],
    ]);
  }
}
