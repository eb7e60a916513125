export const HEAT_LOW = "#2f7fd1";
export const HEAT_HIGH = "#e4572e";
export const FONT = `system-ui, -apple-system, "Segoe UI", Helvetica, Arial, "Liberation Sans", sans-serif`;
/** The mean width of a letter in a label, in pixels. Text cannot be measured outside a browser. */
export const LETTER_WIDTH = 6.6;

export const LIGHT = {
  page: "#ffffff",
  surface: "#f5f6f8",
  ink: "#1c2330",
  muted: "#626c7c",
  rule: "#e4e7ec",
  data: "#7d8ba1",
  fit: "#1259c3",
  change: "#d1401f",
  outlier: "#9a6700",
  curves: ["#0f8b8d", "#8a4fd3", "#c77700", "#1259c3", "#c2368f", "#4d8a1f", "#626c7c", "#8c5a3c"],
};

export type Palette = typeof LIGHT;

export const DARK: Palette = {
  page: "#14171d",
  surface: "#1d222b",
  ink: "#e7eaf0",
  muted: "#9aa4b4",
  rule: "#2b313c",
  data: "#76849a",
  fit: "#6fb0ff",
  change: "#ff8663",
  outlier: "#e9c046",
  curves: ["#45c7c9", "#b592f0", "#f0a93b", "#6fb0ff", "#f07cc3", "#8fcb5c", "#9aa4b4", "#cf9d7c"],
};

/** The colours are written out, because renderers of SVG other than browsers lack CSS variables. */
export function drawingCss({
  page,
  ink,
  muted,
  rule,
  data,
  fit,
  change,
  outlier,
  curves,
  surface,
}: Palette): string {
  const series = curves.map((colour, i) => `.curve${i}{stroke:${colour}}.fill${i}{fill:${colour}}`);
  return `
text{fill:${muted};font-size:11px}
.heading{fill:${ink};font-size:18px;font-weight:600}
.subheading{font-size:12px}
.title{fill:${ink};font-size:12px;font-weight:600}
.halo{paint-order:stroke;stroke:${page};stroke-width:3px;stroke-linejoin:round}
@media all{image{image-rendering:pixelated}}
.page{fill:${page}}
.shade{fill:${surface}}
.grid{stroke:${rule}}
.axis{stroke:${muted}}
.line{fill:none;stroke-width:1.4;stroke-linejoin:round;stroke-linecap:round}
.data{stroke:${data};stroke-width:1.1}
.dense{stroke-width:.9;stroke-opacity:.75}
.fit{stroke:${fit};stroke-width:2.2}
.dot{fill:${data}}
.threshold{stroke:${muted};stroke-dasharray:5 4}
.change{stroke:${change};stroke-width:1.4}
.crowded{stroke-width:.8;stroke-opacity:.6}
.over-heat{stroke:${ink}}
.tentative{stroke-dasharray:4 3}
.faint{stroke-opacity:.22}
.interval{fill:${change};fill-opacity:.13}
.light{fill-opacity:.07}
.change-label{fill:${change};font-weight:600}
.span{fill:${muted}}
.chosen{fill:${change}}
.outlier{fill:none;stroke:${outlier};stroke-width:1.5}
.node{fill:${ink}}
.edge{fill:none;stroke:${data}}.edge-head{fill:${data}}
.gained{stroke:${fit}}.gained-head{fill:${fit}}
.lost{stroke:${change};stroke-dasharray:4 3}.lost-head{fill:${change}}
.low{fill:${HEAT_LOW}}.high{fill:${HEAT_HIGH}}
${series.join("")}`;
}
