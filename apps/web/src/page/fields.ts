import { flagName, withFlags } from "@breakline/core/internal";
import { fill, find } from "@breakline/report/internal/viewer";
import { element, type Content, type Markup } from "@breakline/report/viewer";
import type { Field, Settings } from "../messages.js";

/** These stand in sight, in this order, where the method has them. */
const LEADING = ["method", "cost", "sensitivity", "penalty", "changes"];
const LABELS: Record<string, string | undefined> = { changes: "Number of changes" };
const SLIDER = { min: "0.25", max: "4", step: "0.25" };

function labelOf(name: string): string {
  const words = flagName(name).slice(2).replaceAll("-", " ");
  return LABELS[name] ?? words[0].toUpperCase() + words.slice(1);
}

function control(field: Field, text: string | undefined): Content {
  const { name, kind, words = [], default: usual } = field;
  const shared = { name, id: `field-${name}`, "aria-describedby": `help-${name}` };
  if (kind === "choice" || kind === "cost" || kind === "boolean") {
    const choice = (value: string, label: string): Markup =>
      element("option", { value, selected: value === (text ?? "") ? "" : undefined }, label);
    const others = words.filter((word) => word !== usual).map((word) => choice(word, word));
    return element("select", shared, choice("", usual ?? "not set"), others);
  }
  if (name === "sensitivity" && Number(usual) === 1)
    return element("input", { ...shared, ...SLIDER, type: "range", value: text ?? usual });
  const isPlainNumber = kind === "number" && words.length === 0;
  const type = isPlainNumber ? { type: "number", step: "any" } : { type: "text" };
  const list = words.length > 0 ? `words-${name}` : undefined;
  return [
    element("input", {
      ...shared,
      ...type,
      list,
      value: text,
      placeholder: usual ?? "not set",
      autocomplete: "off",
    }),
    list &&
      element(
        "datalist",
        { id: list },
        words.map((value) => element("option", { value })),
      ),
  ];
}

function fieldBlock(field: Field, settings: Settings): Markup {
  const { name, description } = field;
  const text = settings[name];
  return element(
    "div",
    { class: "field" },
    element("label", { for: `field-${name}` }, labelOf(name)),
    name === "sensitivity" && element("output", { for: `field-${name}` }, text ?? field.default),
    control(field, text),
    element("small", { id: `help-${name}` }, withFlags(description)),
  );
}

function placeOf({ name, group }: Field): string {
  return LEADING.includes(name)
    ? "leading"
    : group === "read" || group === "data"
      ? "reading"
      : "further";
}

/** Shows the controls. Those that are already there stay, so that typing and focus are not disturbed. */
export function showFields(fields: readonly Field[], settings: Settings): void {
  const focused = document.activeElement?.id;
  for (const place of ["leading", "reading", "further"]) {
    const holder = find(document, `#${place}-fields`);
    const own = fields
      .filter((field) => placeOf(field) === place)
      .sort((a, b) => LEADING.indexOf(a.name) - LEADING.indexOf(b.name));
    const key = JSON.stringify(own);
    if (holder.dataset.key === key) continue;
    holder.dataset.key = key;
    fill(
      holder,
      own.map((field) => fieldBlock(field, settings)),
    );
    if (focused && document.activeElement === document.body)
      document.getElementById(focused)?.focus();
  }
}

/** Makes the controls show settings that were changed by other means. */
export function showSettings(settings: Settings): void {
  for (const input of document.querySelectorAll<HTMLInputElement>(".field [name]")) {
    const isSlider = input.type === "range";
    input.value = settings[input.name] ?? (isSlider ? "1" : "");
    if (isSlider) find(input.parentElement as Element, "output").textContent = input.value;
  }
}
