// The worker: it reads the file, finds the changes and builds the report, so that the page stays free.
import type { Series } from "@breakline/core";
import { shellCommand, withFlags } from "@breakline/core/internal";
import { htmlReport, reportContent, svgPlot } from "@breakline/report";
import { detect } from "breakline";
import type { Download, Reply, Request } from "../messages.js";
import { codeOf, fieldsFor, planOf } from "./plan.js";
import { previewOf, readFile } from "./read.js";

const PROGRESS_MILLISECONDS = 100;

let lastRead: { key: string; series: Series } | undefined;
let downloads: Record<Download, () => string> | undefined;

function reply(message: Reply): void {
  postMessage(message);
}

function startStage(stage: string): (fraction: number) => void {
  let due = 0;
  function report(fraction: number): void {
    if (performance.now() < due) return;
    due = performance.now() + PROGRESS_MILLISECONDS;
    reply({ type: "progress", stage, fraction });
  }
  report(0);
  return report;
}

async function analyse({ file, fileId, settings }: Request & { type: "analyse" }): Promise<void> {
  reply({ type: "fields", fields: fieldsFor(settings) });
  const plan = planOf(settings);
  const key = JSON.stringify([fileId, plan.read]);
  if (lastRead?.key !== key)
    lastRead = { key, series: await readFile(file, plan.read, startStage("Reading the file")) };
  const { series } = lastRead;
  reply({ type: "read", preview: previewOf(series, plan.read) });
  const detection = detect(series, {
    ...plan.detect,
    onProgress: startStage("Looking for changes"),
  });
  startStage("Drawing");
  const path = file.name.replace(/^-/, "./-");
  const origin = {
    source: file.name,
    command: shellCommand(["breakline", "detect", path, ...plan.flags]),
  };
  downloads = {
    json: () => `${JSON.stringify(detection, undefined, 2)}\n`,
    svg: () => svgPlot(series, detection),
    html: () => htmlReport(series, detection, origin),
  };
  const content = reportContent(series, detection, { source: file.name });
  reply({
    type: "answer",
    answer: { content, command: origin.command, code: codeOf(file.name, plan) },
  });
}

async function respond(request: Request): Promise<void> {
  try {
    if (request.type === "analyse") await analyse(request);
    else reply({ type: "download", text: downloads?.[request.format]() ?? "" });
  } catch (error) {
    reply({
      type: "error",
      message: withFlags(error instanceof Error ? error.message : String(error)),
    });
  }
}

addEventListener("message", ({ data }: MessageEvent<Request>) => void respond(data));
