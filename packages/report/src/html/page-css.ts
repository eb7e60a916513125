import { DARK, drawingCss, FONT, HEAT_HIGH, HEAT_LOW, LIGHT, type Palette } from "../draw/theme.js";

function themeCss(palette: Palette): string {
  const variables = Object.entries(palette).map(([name, colour]) => `--${name}:${String(colour)}`);
  return `:root{${variables.join(";")}}${drawingCss(palette)}`;
}

const LAYOUT = `
:root{color-scheme:light dark}
*{box-sizing:border-box}
body{margin:0;background:var(--page);color:var(--ink);font:15px/1.5 ${FONT};-webkit-text-size-adjust:100%}
main{max-width:1080px;margin:0 auto;padding:clamp(16px,4vw,40px)}
h1{margin:0;font-size:clamp(21px,4vw,28px);line-height:1.2;letter-spacing:-.01em}
h2{margin:0 0 10px;font-size:17px}
h1,h2,p,dd,li,figcaption{overflow-wrap:anywhere}
section{margin-top:32px;min-width:0}
header p{margin:6px 0 0;color:var(--muted)}
svg{display:block;width:100%;height:auto}
.note{margin:8px 0 0;color:var(--muted);font-size:13px}
.warnings{margin:20px 0 0;padding:8px 14px;list-style:none;border-left:3px solid var(--outlier);background:var(--surface);font-size:14px}
.warnings li+li{margin-top:4px}
.toolbar{display:flex;flex-wrap:wrap;gap:8px 20px;align-items:center;justify-content:space-between;margin-bottom:8px}
.buttons{display:flex;gap:4px}
body:not(.live) .scripted{display:none}
button{min-width:34px;height:32px;padding:0 10px;border:1px solid var(--rule);border-radius:6px;background:var(--page);color:inherit;font:inherit;font-size:13px;cursor:pointer}
button:hover:enabled{background:var(--surface)}
button:disabled{opacity:.4;cursor:default}
button.link{min-width:0;height:auto;padding:0;border:0;background:none;color:var(--fit);font-size:inherit;font-weight:600}
button.link:hover{text-decoration:underline}
#timeline{touch-action:pan-y pinch-zoom;user-select:none;-webkit-user-select:none;scroll-margin:60px}
.live #timeline{cursor:crosshair}
.cursor{stroke:var(--muted)}
.selection{fill:var(--fit);fill-opacity:.15}
.target{stroke:transparent;stroke-width:10}
text.cell{fill:var(--ink);pointer-events:none}
#tooltip{position:fixed;z-index:1;max-width:min(360px,90vw);padding:6px 10px;border-radius:6px;background:var(--ink);color:var(--page);font-size:13px;white-space:pre-line;pointer-events:none}
#tooltip::first-line{font-weight:600}
.key{display:flex;flex-wrap:wrap;align-items:center;gap:2px 16px;margin:0;padding:0;list-style:none;color:var(--muted);font-size:13px}
.key i{display:inline-block;width:18px;margin-right:6px;vertical-align:middle}
.key-kept{border-top:2px solid var(--data)}
.key-gained{border-top:3px solid var(--fit)}
.key-lost{border-top:2px dashed var(--change)}
.key-threshold{border-top:2px dashed var(--muted)}
.key .key-change,.key .key-tentative{width:0;height:14px;border-left:2px solid var(--change)}
.key .key-tentative{border-left-style:dashed}
.key-interval{height:14px;background:var(--change);opacity:.2}
.key .key-outlier{width:10px;height:10px;border:1.5px solid var(--outlier);border-radius:50%}
.key .key-scale{width:120px;height:10px;margin:0 -8px;background:linear-gradient(to right,${HEAT_LOW},var(--surface),${HEAT_HIGH})}
.scroll{max-height:520px;overflow:auto}
table{min-width:min(100%,640px);border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}
th,td{padding:7px 20px 7px 0;text-align:left;vertical-align:top;white-space:nowrap}
th:last-child,td:last-child{padding-right:4px}
th{position:sticky;top:0;background:var(--page);color:var(--muted);font-size:13px;font-weight:500;box-shadow:inset 0 -1px var(--muted)}
td{border-bottom:1px solid var(--rule)}
.number{text-align:right}
.number+:not(.number){padding-left:12px}
@media (max-width:600px){table{font-size:13px}th,td{padding-right:10px}}
.frames,.charts{display:grid;gap:0 32px}
.frames{grid-template-columns:repeat(auto-fill,minmax(min(270px,100%),1fr))}
.charts{grid-template-columns:repeat(auto-fill,minmax(min(380px,100%),1fr))}
figure{margin:14px 0 0}
figcaption{margin-bottom:4px;font-size:13px;font-weight:600}
figcaption small{display:block;color:var(--muted);font-size:inherit;font-weight:400}
pre,code{font:13px/1.5 ui-monospace,Menlo,Consolas,"Liberation Mono",monospace}
pre{padding:10px 14px;border-radius:6px;background:var(--surface);white-space:pre-wrap;overflow-wrap:anywhere;user-select:all}
dl{display:flex;flex-wrap:wrap;gap:8px 28px;font-size:13px}
dt{color:var(--muted)}
dd{margin:0}
@media print{.scripted{display:none}.scroll{max-height:none}}`;

export function pageCss(): string {
  return `${themeCss(LIGHT)}@media screen and (prefers-color-scheme:dark){${themeCss(DARK)}}${LAYOUT}`;
}
