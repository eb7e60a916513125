// The page as it is before its script runs. The build calls this once.
import { code, folded, jsonScript } from "@breakline/report/internal/viewer";
import { element, htmlDocument, type Content, type Markup } from "@breakline/report/viewer";
import type { Assets } from "./messages.js";

/** The browser itself keeps the page from making any request. The kernels are WebAssembly. */
const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; form-action 'none'";

const STYLES = `
.drop{margin-top:20px;padding:clamp(20px,6vw,56px) 20px;border:2px dashed var(--edge);border-radius:10px;text-align:center}
.drop p{margin:0 0 12px}
.drop .buttons{justify-content:center;gap:6px}
.drop details{margin-top:12px;font-size:13px}
.dragging .drop{border-color:var(--fit);background:var(--surface)}
.has-file .drop{padding:10px}
.has-file .drop p{display:none}
.has-file .drop details{margin-top:4px}
body:not(.has-file) #workbench{display:none}
#choose{border-color:var(--fit);background:var(--fit);color:var(--page);font-weight:600}
textarea{display:block;width:100%;margin:8px 0;padding:8px;border:1px solid var(--edge);border-radius:6px;background:var(--page);color:inherit}
.fields{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(220px,100%),1fr));gap:14px 20px;margin-top:14px}
.field label,.field output{font-size:13px;font-weight:600}
.field output{margin-left:8px}
.field input,.field select{display:block;width:100%;margin:2px 0}
.field small{display:block;font-size:12px;line-height:1.35;overflow-wrap:anywhere}
#workbench .folded{margin-top:12px;padding-top:10px}
#workbench summary h2{font-size:15px}
#workbench{display:grid;grid-template-columns:minmax(0,1fr);gap:20px 36px;margin-top:20px}
@media (min-width:1000px){
.has-file main{max-width:1440px;padding-top:20px}
#workbench{grid-template-columns:250px minmax(0,1fr);align-items:start}
.controls{position:sticky;top:12px;max-height:calc(100vh - 24px);margin:-4px;padding:4px;overflow:auto}}
#error{margin:0}
#columns{max-height:420px;margin-top:8px;overflow:auto}
#columns td:last-child select{min-width:100px}
.progress{display:flex;flex-wrap:wrap;align-items:center;gap:6px 14px;margin-top:16px;color:var(--muted);overflow-wrap:anywhere}
body:not([data-state=working]) progress{display:none}
#error:not(:empty){margin-bottom:14px;padding:10px 14px;border-left:3px solid var(--change);background:var(--surface)}
#answer{margin-top:12px;padding-top:14px;border-top:1px solid var(--rule)}
#answer[aria-busy=true]{opacity:.4;transition:opacity .2s .2s}
#title{margin:0;font-size:22px;outline:0}
#subtitle{margin:4px 0 0;color:var(--muted)}
#result section{margin-top:20px}
pre+.buttons,.buttons+pre{margin-top:8px}`;

const DOWNLOADS = {
  html: "Report (HTML)",
  png: "Picture (PNG)",
  svg: "Picture (SVG)",
  json: "Result (JSON)",
};

function dropZone(examples: readonly string[]): Markup {
  return element(
    "div",
    { class: "drop" },
    element("p", {}, "Drop or paste a CSV, Excel, JSON or Parquet file here."),
    element("input", { type: "file", id: "file", hidden: "" }),
    element(
      "div",
      { class: "buttons" },
      element("button", { id: "choose" }, "Choose a file"),
      element("small", {}, "or try"),
      examples.map((name) =>
        element(
          "button",
          { "data-example": name },
          name
            .replace(".csv", "")
            .replaceAll("-", " ")
            .replace(/^us |^./, (start) => start.toUpperCase()),
        ),
      ),
    ),
    element(
      "details",
      {},
      element("summary", {}, "Type or paste rows"),
      element("textarea", { id: "pasted", rows: 6, "aria-label": "Rows of data" }),
      element("button", { id: "use-pasted" }, "Use these rows"),
    ),
  );
}

function workbench(): Markup {
  const fields = (place: string): Markup =>
    element("div", { class: "fields", id: `${place}-fields` });
  const controls = [
    element("h2", { id: "file-name" }, "The file"),
    fields("leading"),
    folded("More options", "", fields("further")),
    element(
      "div",
      { class: "progress" },
      element("button", { id: "toggle" }, "Cancel"),
      element("progress", { id: "progress", "aria-label": "Progress" }),
      element("span", { id: "status", role: "status" }),
    ),
  ];
  const reading = element(
    "details",
    { id: "reading" },
    element(
      "summary",
      {},
      element("h2", {}, "How it was read"),
      " ",
      element("small", { id: "read-summary" }),
    ),
    element("div", { id: "columns" }),
    fields("reading"),
  );
  return element(
    "section",
    { id: "workbench" },
    element("div", { class: "controls" }, controls),
    element("div", {}, element("p", { id: "error", role: "alert" }), reading, answer()),
  );
}

function answer(): Markup {
  const copyable = (id: string, noun: string): Content => [
    element("pre", { id }),
    element(
      "div",
      { class: "buttons" },
      element("button", { "data-copy": id }, `Copy the ${noun}`),
      element("small", { role: "status" }),
    ),
  ];
  const downloads = Object.entries(DOWNLOADS).map(([ending, label]) =>
    element("button", { "data-download": ending }, label),
  );
  return element(
    "div",
    { id: "answer", hidden: "" },
    element("h2", { id: "title", tabindex: -1 }, "The answer"),
    element("p", { id: "subtitle" }),
    element("div", { id: "result" }),
    element(
      "section",
      {},
      element("h2", {}, "Download"),
      element("div", { class: "buttons" }, downloads),
    ),
    element(
      "section",
      {},
      element("h2", {}, "Get the same answer"),
      copyable("command", "command"),
      copyable("code", "code"),
    ),
  );
}

export function pageDocument(script: string, assets: Assets): string {
  return htmlDocument({
    title: "Breakline",
    subtitle:
      "Find out when your data changed, and how sure that is. The file never leaves this browser.",
    policy: POLICY,
    styles: STYLES,
    main: [
      element("noscript", {}, "This page needs JavaScript."),
      dropZone(Object.keys(assets.examples)),
      workbench(),
    ],
    extras: [jsonScript("assets", assets), code("script", script)],
  });
}
