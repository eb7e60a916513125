// The script inside a report.
import { unpack } from "../model/pack.js";
import type { PageContent } from "../model/page-content.js";
import { find } from "../viewer/dom.js";
import { startList } from "./list.js";
import { startReport } from "./single.js";

const [packed, ...bundles] = JSON.parse(find(document, "#viewer-data").textContent) as string[];
const content = unpack<PageContent>(packed);
if (content.kind === "list") startList(content.series, bundles);
else startReport(content.data, content.views);
