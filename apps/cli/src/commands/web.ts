import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { option, type OptionsInput } from "@breakline/core";
import { writeWholeFile } from "@breakline/io";
import type { Command } from "commander";
import { checkOutputFile } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import type { Session } from "../session.js";

const webOptions = {
  out: option.text({
    description: "Write the page to this file, for any static host, and do not open it.",
  }),
};

const OPENERS: Record<string, string | undefined> = { darwin: "open", win32: "explorer" };

/** Resolves to whether a browser, or the system's opener, could be started. */
function openInBrowser(url: string): Promise<boolean> {
  const opener = process.env.BROWSER || (OPENERS[process.platform] ?? "xdg-open");
  const child = spawn(opener, [url], { detached: true, stdio: "ignore" });
  child.unref();
  return new Promise((resolve) =>
    child.on("spawn", () => resolve(true)).on("error", () => resolve(false)),
  );
}

export function configure(command: Command, { terminal }: Session): void {
  const values: () => OptionsInput<typeof webOptions> = addSchemaFlags(
    command,
    webOptions,
    "Output",
  );
  command.action(async () => {
    const { out } = values();
    // The build puts the page beside the program.
    const page = new URL("web.html", import.meta.url);
    if (out === undefined) {
      terminal.err.write(
        (await openInBrowser(page.href))
          ? "Opening this page:\n"
          : "Open this page in a browser:\n",
      );
      terminal.out.write(`${page.href}\n`);
    } else if (out === "-") {
      terminal.out.write(readFileSync(page, "utf8"));
    } else {
      checkOutputFile("out", out);
      writeWholeFile(out, readFileSync(page, "utf8"));
    }
  });
}
