export const HEAT_LOW = "#2f7fd1";
export const HEAT_HIGH = "#e4572e";
export const FONT = `system-ui, -apple-system, "Segoe UI", Helvetica, Arial, "Liberation Sans", sans-serif`;
/** The mean width of a letter in a label, in pixels. Text cannot be measured outside a browser. */
export const LETTER_WIDTH = 6.6;
/** With this many pixels a row, each observation gets a dot. */
export const DOT_SPACING = 7;

export const LIGHT = {
  page: "#ffffff",
  surface: "#f5f6f8",
  ink: "#1c2330",
  muted: "#626c7c",
  rule: "#e4e7ec",
  edge: "#b4bcc9",
  data: "#7d8ba1",
  fit: "#1259c3",
  change: "#d1401f",
  good: "#1a7f37",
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
  edge: "#4d5768",
  data: "#76849a",
  fit: "#6fb0ff",
  change: "#ff8663",
  good: "#6fd08c",
  outlier: "#e9c046",
  curves: ["#45c7c9", "#b592f0", "#f0a93b", "#6fb0ff", "#f07cc3", "#8fcb5c", "#9aa4b4", "#cf9d7c"],
};

/** The colours are written out, because renderers of SVG other than browsers lack CSS variables. */
export function drawingCss(palette: Palette): string {
  const { page, ink, muted, rule, data, fit, change, curves, surface } = palette;
  const roles = (["ink", "muted", "fit", "change", "outlier"] as const).map(
    (role) =>
      `.stroke-${role}{fill:none;stroke:${palette[role]};stroke-linejoin:round}.fill-${role}{fill:${palette[role]}}`,
  );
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
.dot{fill:${data}}
.change{stroke:${change};stroke-width:1.4}
.tentative{stroke-dasharray:4 3}
.change-label{fill:${change};font-weight:600}
.node{fill:${ink}}
.edge{fill:none;stroke:${data}}.edge-head{fill:${data}}
.gained{stroke:${fit}}.gained-head{fill:${fit}}
.lost{stroke:${change};stroke-dasharray:4 3}.lost-head{fill:${change}}
.low{fill:${HEAT_LOW}}.high{fill:${HEAT_HIGH}}
${series.join("")}${roles.join("")}`;
}
