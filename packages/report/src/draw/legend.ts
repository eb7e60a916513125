import { element, shorten, type Markup } from "../markup.js";
import { LETTER_WIDTH } from "./theme.js";

export type LegendEntry = readonly [label: string, swatchClass: string];

/** A row of swatches that ends at `right`. Labels shrink to fit in `room`. */
export function drawLegend(
  entries: readonly LegendEntry[],
  right: number,
  baseline: number,
  room: number,
): Markup[] {
  const most = Math.floor((room / entries.length - 24) / LETTER_WIDTH);
  if (most < 3) return [];
  let x = right;
  return entries.toReversed().flatMap(([full, swatchClass]) => {
    const label = shorten(full, most);
    x -= label.length * LETTER_WIDTH + 24;
    return [
      element("rect", {
        class: swatchClass,
        x: x + 10,
        y: baseline - 8,
        width: 9,
        height: 9,
        rx: 2,
      }),
      element("text", { x: x + 23, y: baseline }, label),
    ];
  });
}
