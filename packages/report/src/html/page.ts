import { CLIENT_SCRIPT } from "../generated/client.js";
import { code, jsonScript, type Content } from "../markup.js";
import { pack } from "../model/pack.js";
import type { PageContent } from "../model/page-content.js";
import { htmlDocument } from "./document.js";

/** The page can load nothing from anywhere. */
const POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** The viewer's script, and what it is to show. `bundles` are unpacked only when they are needed. */
export function viewerScripts(content: PageContent, bundles: readonly string[] = []): Content {
  return [jsonScript("viewer-data", [pack(content), ...bundles]), code("script", CLIENT_SCRIPT)];
}

export function htmlPage(title: string, subtitle: string, main: Content, extras?: Content): string {
  return htmlDocument({ title, subtitle, policy: POLICY, main, extras });
}
