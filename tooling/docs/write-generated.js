import { writeFileSync } from "node:fs";
import { generatedFiles } from "./generated-files.js";

for (const [file, text] of await generatedFiles()) writeFileSync(file, text);
