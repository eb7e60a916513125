import { code, element, render, type Content } from "../markup.js";
import { pageCss } from "./page-css.js";

/** The page can load nothing from anywhere. */
const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** A whole document: a heading, `main` below it, and `extras` such as scripts after that. */
export function htmlPage(title: string, subtitle: string, main: Content, extras?: Content): string {
  const head = [
    element("meta", { charset: "utf-8" }),
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
    element("link", { rel: "icon", href: "data:," }),
    element("title", {}, title),
    code("style", pageCss()),
  ];
  const header = element("header", {}, element("h1", {}, title), element("p", {}, subtitle));
  const body = element("body", {}, element("main", {}, header, main), extras);
  return `<!doctype html>\n${render(element("html", { lang: "en" }, element("head", {}, head), body))}\n`;
}
