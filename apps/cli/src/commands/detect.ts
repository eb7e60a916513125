import { detect } from "breakline";
import type { Command } from "commander";
import { addInputFlags, FILE_HELP } from "../flags/input.js";
import { addMethodFlags } from "../flags/method.js";
import { addOutputFlags } from "../flags/output.js";
import { addPictureFlags } from "../flags/pictures.js";
import { detectionRenderings } from "../output/detection.js";
import { printWarnings } from "../output/messages.js";
import { withProgress } from "../output/progress.js";
import type { Session } from "../session.js";

export function configure(command: Command, session: Session): void {
  const { terminal, catalogue } = session;
  const output = addOutputFlags(command, session);
  const pictures = addPictureFlags(command, session);
  const input = addInputFlags(command, session);
  const method = addMethodFlags(command, session);

  command.argument("[file]", FILE_HELP).action(async (file?: string) => {
    output.check(file);
    pictures.check(file);
    const series = await input.read(file);
    const options = { ...input.seriesOptions(), ...method.options() };
    const detection = withProgress(terminal, method.detector.id, (onProgress) =>
      detect(series, { ...options, onProgress }, catalogue),
    );
    printWarnings(terminal, detection.warnings);
    await pictures.write({ file, series, detection });
    output.print(detectionRenderings(detection, series));
  });
}
