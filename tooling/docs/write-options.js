// Rewrites docs/options.md from the schemas. `npm run docs` builds first.
import { writeFileSync } from "node:fs";
import { OPTIONS_PAGE, optionsPage } from "./options-page.js";

writeFileSync(OPTIONS_PAGE, await optionsPage());
