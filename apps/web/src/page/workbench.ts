import { find } from "@breakline/report/internal/viewer";
import { showReport, type ShownReport } from "@breakline/report/viewer";
import type { Answer, Download, Field, Reply, Settings } from "../messages.js";
import { ColumnTable } from "./columns.js";
import type { Engine } from "./engine.js";
import { showFields, showSettings } from "./fields.js";
import { save } from "./save.js";

const part = <Found extends HTMLElement>(id: string): Found => find<Found>(document, `#${id}`);

/** The open file, its settings and its answer. */
export class Workbench {
  readonly columns = new ColumnTable();
  private readonly engine: Engine;
  private file?: File;
  private fileId = 0;
  private fields: readonly Field[] = [];
  private settings: Settings = {};
  private shown?: ShownReport;
  /** Whether the rows are those of the last answer, so that its zoom can stay. */
  private keepsView = false;
  private isWorking = false;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  open(file: File): void {
    [this.file, this.settings, this.keepsView] = [file, {}, false];
    this.fileId++;
    this.columns.clear();
    this.dropAnswer();
    document.body.classList.add("has-file");
    part("file-name").textContent = file.name;
    this.run();
  }

  /** An empty text gives an option its default back. */
  change(changes: Settings): void {
    const groupOf = (name: string): string | undefined =>
      this.fields.find((field) => field.name === name)?.group;
    // The options of one method or cost mean nothing to the next.
    const outdated = "method" in changes ? ["method", "cost"] : "cost" in changes ? ["cost"] : [];
    const kept = Object.entries(this.settings).filter(
      ([name]) => !outdated.includes(groupOf(name) ?? ""),
    );
    const merged = Object.entries({ ...Object.fromEntries(kept), ...changes });
    this.settings = Object.fromEntries(merged.filter(([, text]) => text));
    if (Object.keys(changes).some((name) => ["read", "data"].includes(groupOf(name) ?? "")))
      this.keepsView = false;
    this.run();
  }

  run(): void {
    const { file, fileId, settings } = this;
    if (!file) return;
    showSettings(settings);
    this.setState("working", "Starting");
    let stage: "options" | "reading" | "detecting" = "options";
    this.engine.send({ type: "analyse", file, fileId, settings }, (reply: Reply) => {
      if (reply.type === "fields") showFields((this.fields = reply.fields), settings);
      if (reply.type === "progress") this.setState("working", reply.stage, reply.fraction);
      if (reply.type === "progress" && stage === "options") stage = "reading";
      if (reply.type === "read") this.columns.show(reply.preview);
      if (reply.type === "read") stage = "detecting";
      if (reply.type === "answer") this.showAnswer(reply.answer);
      if (reply.type !== "error") return;
      this.dropAnswer();
      this.setState("failed", reply.message);
      if (stage === "reading") part<HTMLDetailsElement>("reading").open = true;
    });
  }

  /** Cancels the work under way, or starts it again. */
  toggle(): void {
    if (!this.isWorking) return this.run();
    this.engine.cancel();
    this.dropAnswer();
    this.setState("cancelled", "Cancelled.");
  }

  download(ending: Download | "png"): void {
    if (this.isWorking) return;
    const name = `${this.file?.name.replace(/\.[^.]*$/, "")}-changes.${ending}`;
    this.setState("working", `Writing ${name}`);
    const fail = (reason: unknown): void => this.setState("failed", String(reason));
    this.engine.send({ type: "download", format: ending === "png" ? "svg" : ending }, (reply) => {
      if (reply.type === "error") fail(reply.message);
      if (reply.type === "download")
        save(name, reply.text).then(() => this.setState("done", `Saved ${name}.`), fail);
    });
  }

  private showAnswer({ content, command, code }: Answer): void {
    const view = this.keepsView ? this.shown?.view() : undefined;
    const { title, subtitle } = content.view;
    for (const [id, text] of Object.entries({ title, subtitle, command, code }))
      part(id).textContent = text;
    part("answer").hidden = false;
    if (part("result").contains(document.activeElement))
      part("title").focus({ preventScroll: true });
    this.shown?.close();
    this.shown = showReport(part("result"), content, view);
    this.keepsView = true;
    this.setState("done", `${title}.`);
  }

  /** An answer to other settings must not pass for the answer to these. */
  private dropAnswer(): void {
    if (part("answer").contains(document.activeElement)) part("toggle").focus();
    this.shown?.close();
    this.shown = undefined;
    part("answer").hidden = true;
  }

  private setState(
    state: "working" | "done" | "failed" | "cancelled",
    text: string,
    fraction = 0,
  ): void {
    this.isWorking = state === "working";
    document.body.dataset.state = state;
    const status = state === "failed" ? "" : this.isWorking ? `${text}…` : text;
    if (part("status").textContent !== status) part("status").textContent = status;
    part("error").textContent = state === "failed" ? text : "";
    part("answer").setAttribute("aria-busy", String(this.isWorking));
    part("toggle").textContent = this.isWorking ? "Cancel" : "Run again";
    const bar = part<HTMLProgressElement>("progress");
    if (fraction > 0) bar.value = fraction;
    else bar.removeAttribute("value");
  }
}
