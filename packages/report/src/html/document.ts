import { code, element, render, type Content } from "../markup.js";
import { pageCss } from "./page-css.js";

export interface DocumentParts {
  readonly title: string;
  readonly subtitle: string;
  /** The Content Security Policy. */
  readonly policy: string;
  /** Beside those that a report needs. */
  readonly styles?: string;
  readonly main: Content;
  /** What follows the main part, such as scripts. */
  readonly extras?: Content;
}

/**
 * A whole HTML document, with the styles of a report.
 *
 * @example
 * const main = element("p", {}, "No changes.");
 * const parts = { title: "Nightly", subtitle: "", policy: "default-src 'none'", main };
 * htmlDocument(parts).includes("<p>No changes.</p>"); // => true
 */
export function htmlDocument({
  title,
  subtitle,
  policy,
  styles = "",
  main,
  extras,
}: DocumentParts): string {
  const head = [
    element("meta", { charset: "utf-8" }),
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("meta", { "http-equiv": "Content-Security-Policy", content: policy }),
    element("link", { rel: "icon", href: "data:," }),
    element("title", {}, title),
    code("style", pageCss() + styles),
  ];
  const header = element("header", {}, element("h1", {}, title), element("p", {}, subtitle));
  const body = element("body", {}, element("main", {}, header, main), extras);
  return `<!doctype html>\n${render(element("html", { lang: "en" }, element("head", {}, head), body))}\n`;
}
