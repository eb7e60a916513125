// The script of the page: it passes what the user does to the workbench.
import { find } from "@breakline/report/internal/viewer";
import type { Assets, Download, Role } from "../messages.js";
import { Engine } from "./engine.js";
import { copyTextOf } from "./save.js";
import { Workbench } from "./workbench.js";

const { worker, examples } = JSON.parse(find(document, "#assets").textContent) as Assets;
const workbench = new Workbench(new Engine(worker));
const picker = find<HTMLInputElement>(document, "#file");
const pasted = find<HTMLTextAreaElement>(document, "#pasted");

function openText(text: string, name = /^\s*[[{]/.test(text) ? "pasted.json" : "pasted.csv"): void {
  workbench.open(new File([text], name));
}

async function copy(button: HTMLElement, id: string): Promise<void> {
  const isCopied = await copyTextOf(find(document, `#${id}`));
  find(button.parentElement as Element, "[role=status]").textContent = isCopied
    ? "Copied."
    : "Selected: press Ctrl+C.";
}

document.addEventListener("click", ({ target }) => {
  const button = (target as Element).closest("button");
  if (!button) return;
  const { example, download, copy: copied } = button.dataset;
  if (example) openText(examples[example], example);
  if (download) workbench.download(download as Download);
  if (copied) void copy(button, copied);
  if (button.id === "choose") picker.click();
  if (button.id === "use-pasted") openText(pasted.value);
  if (button.id === "toggle") workbench.toggle();
});

document.addEventListener("change", ({ target }) => {
  const input = target as HTMLInputElement;
  const { place } = input.dataset;
  if (place) workbench.change(workbench.columns.assign(Number(place), input.value as Role));
  else if (input.closest(".field")) workbench.change({ [input.name]: input.value });
});

picker.addEventListener("change", () => {
  if (picker.files?.[0]) workbench.open(picker.files[0]);
  // Else the same file, once corrected, could not be chosen again.
  picker.value = "";
});

document.addEventListener("paste", ({ target, clipboardData }) => {
  if (!clipboardData || (target instanceof Element && target.closest("input, textarea"))) return;
  // A spreadsheet puts a picture of its cells beside their text.
  const text = clipboardData.getData("text/plain");
  if (text.includes("\n") || (text && clipboardData.files.length === 0)) openText(text);
  else if (clipboardData.files[0]) workbench.open(clipboardData.files[0]);
});

document.addEventListener("dragover", (drag) => {
  if (!drag.dataTransfer?.types.includes("Files")) return;
  drag.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (drop) => {
  document.body.classList.remove("dragging");
  const file = drop.dataTransfer?.files[0];
  if (!file) return;
  drop.preventDefault();
  workbench.open(file);
});
