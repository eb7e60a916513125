import { DARK, drawingCss, FONT, HEAT_HIGH, HEAT_LOW, LIGHT, type Palette } from "../draw/theme.js";
import { UPLOT_CSS } from "../generated/uplot-css.js";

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
.warnings ul{margin:0;padding:0;list-style:none}
.warnings{margin:20px 0 0;padding:8px 14px;border-left:3px solid var(--outlier);background:var(--surface);font-size:14px}
.warnings li+li{margin-top:4px}
.toolbar{display:flex;flex-wrap:wrap;gap:8px 20px;align-items:center;justify-content:space-between;margin-bottom:8px}
.toolbar>.key{margin-right:auto}
.buttons,.chips{display:flex;flex-wrap:wrap;align-items:center;gap:4px}
body:not(.live) .scripted,[hidden]{display:none!important}
:focus-visible{outline:2px solid var(--fit);outline-offset:2px}
h1:focus{outline:0}
.unseen{position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)}
button,select,input{min-height:32px;max-width:100%;padding:0 10px;border:1px solid var(--edge);border-radius:6px;background:var(--page);color:inherit;font:inherit;font-size:13px}
input{accent-color:var(--fit)}
input[type=range]{padding:0}
input[type=checkbox]{min-height:0}
button{min-width:34px;cursor:pointer;overflow-wrap:anywhere}
button:hover{background:var(--surface)}
button[aria-disabled=true]{opacity:.45;cursor:default}
button[aria-pressed=true]{border-color:var(--fit);background:var(--fit);color:var(--page)}
button.link{min-width:24px;min-height:24px;padding:0;border:0;background:none;color:var(--fit);font-size:inherit;font-weight:600;text-align:left}
button.link:hover{text-decoration:underline}
small{color:var(--muted);font-size:13px;font-weight:400}
summary{cursor:pointer}
summary h2{display:inline}
.folded{margin-top:20px;padding-top:14px;border-top:1px solid var(--rule)}
.happened{margin:0;padding:0;list-style:none}
.happened button{width:100%;margin-top:6px;padding:9px 14px;border:0;border-left:3px solid var(--change);border-radius:0 6px 6px 0;background:var(--surface);font-size:16px;text-align:left}
.happened .doubtful{border-left-style:dashed}
.happened button:hover{box-shadow:0 0 0 1px var(--edge)}
.happened small{display:block}
.sure{color:var(--ink);font-weight:600}
.sure::first-letter{text-transform:uppercase}
.explorer{scroll-margin:12px}
.selected:not(:empty){margin:8px 0;padding-left:10px;border-left:3px solid var(--change)}
.selected:empty{margin:0}
.chips{max-height:112px;overflow:auto;margin:6px -4px 0;padding:4px;color:var(--muted);font-size:13px}
.tracks{touch-action:pan-y pinch-zoom;border-radius:2px}
.tracks figure{margin-top:8px}
.tracks figcaption{display:flex;flex-wrap:wrap;justify-content:space-between;gap:0 16px;margin:0}
.tracks figcaption .key{font-weight:400}
.reading{min-height:20px;flex:1 0 100%;color:var(--muted);font-weight:400;font-variant-numeric:tabular-nums}
@media (min-width:601px){.reading{flex:1;text-align:right}}
.u-over{cursor:crosshair}
.u-select{background:var(--fit);opacity:.15}
.hairline{position:absolute;top:0;height:100%;border-left:1px solid var(--muted);pointer-events:none}
.hairline i{position:absolute;width:8px;height:8px;margin:-4px 0 0 -4.5px;border-radius:50%;background:var(--ink)}
.slider{display:flex;flex-wrap:wrap;align-items:center;gap:4px 14px;margin-top:20px;font-weight:600}
.slider input{flex:1 1 220px}
a{color:var(--fit)}
::placeholder{color:var(--muted);opacity:1}
h2:focus{outline:0}
.query{display:flex;flex-wrap:wrap;align-items:end;gap:8px 12px;margin-top:20px}
.query label{display:grid;flex:1 1 150px;min-width:0;color:var(--muted);font-size:13px}
.query label>*{width:100%;color:var(--ink)}
.query .note{flex:1 0 100%;margin:0}
.series,.series ul{margin:0;padding:0;list-style:none}
.series>li{display:grid;grid-template-columns:minmax(0,3fr) 160px minmax(0,8fr);gap:2px 16px;padding:8px 0;border-top:1px solid var(--rule);font-size:14px}
.series a{align-self:start;min-height:24px;font-weight:600;text-decoration:none}
.series a:hover{text-decoration:underline}
.series small{font-size:12px}
.worse{color:var(--change)}
.better{color:var(--good)}
.warned{margin:2px 0 0;padding-left:8px;border-left:2px solid var(--outlier);color:var(--muted);font-size:13px}
#opened{margin-top:16px}
#opened-name{margin:0;font-size:21px}
@media (max-width:760px){.series>li{grid-template-columns:minmax(0,1fr) 110px}.series>li>:last-child{grid-column:1/-1}}
.rows{width:100%}
.rows td{white-space:normal;overflow-wrap:anywhere}
.rows td>small,.rows .sure{display:block}
.rows ul{margin:0;padding:0;list-style:none}
.rows td:first-child{min-width:6.5em}
@media (max-width:600px){
.rows thead{display:none}
.rows tr{display:flex;flex-wrap:wrap;justify-content:space-between;gap:2px 12px;padding:8px 0;border-bottom:1px solid var(--rule)}
.rows td{padding:0;border:0}
.rows td:first-child{flex:1}
.rows td:last-child:not(.wide){max-width:48%}
.rows .wide{order:1;flex:1 0 100%}}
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
.key .key-moved{width:0;height:14px;border-left:2px solid var(--ink)}
.key .key-swatch{width:10px;height:10px;border-radius:2px}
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
  return `${themeCss(LIGHT)}@media screen and (prefers-color-scheme:dark){${themeCss(DARK)}}${UPLOT_CSS}${LAYOUT}`;
}
