/** HTML or SVG that is safe to emit. Only this file makes it, so no text can go unescaped. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | undefined>>;

const VOID_ELEMENTS = ["meta", "link", "br", "input"];

/** XML has no way to write most control characters, so they become the replacement character. */
function escapeText(text: string): string {
  return text
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (special) => `&#${special.charCodeAt(0)};`);
}

export function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return "";
  return typeof content === "object" ? content.map(render).join("") : escapeText(String(content));
}

/** A tenth of a pixel is as fine as a screen shows. */
export function pixels(value: number): number {
  return Math.round(value * 10) / 10;
}

/**
 * An element of HTML or SVG. Its attributes, and any children that are text, are escaped.
 *
 * @example
 * const note = element("p", { class: "note" }, "1 < 2");
 */
export function element(name: string, attributes: Attributes = {}, ...children: Content[]): Markup {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined
      ? ""
      : ` ${key}="${typeof value === "number" ? pixels(value) : escapeText(value)}"`,
  );
  const opening = `<${name}${pairs.join("")}>`;
  return new Markup(
    VOID_ELEMENTS.includes(name) ? opening : `${opening}${render(children)}</${name}>`,
  );
}

/** Our own style sheet or script. */
export function code(name: "style" | "script", source: string): Markup {
  return element(name, {}, new Markup(source));
}

/** Markup that `render` has made, in this program or in the one that wrote the page. */
export function rendered(source: string): Markup {
  return new Markup(source);
}

/** Data for the page's script, written so that no text in it can close the element. */
export function jsonScript(id: string, value: unknown): Markup {
  const json = JSON.stringify(value).replaceAll("<", "\\u003c");
  return element("script", { type: "application/json", id }, new Markup(json));
}

export function shorten(text: string, most: number): string {
  const letters = [...text];
  return letters.length <= most ? text : `${letters.slice(0, Math.max(1, most - 1)).join("")}…`;
}

/** Cuts the middle, since names in a set tend to differ at their ends: sensor_11, sensor_12. */
export function shortenName(name: string, most: number): string {
  const letters = [...name];
  if (letters.length <= most) return name;
  const tail = Math.floor(most / 3);
  return `${letters.slice(0, most - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}
