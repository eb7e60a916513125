import { detect } from "breakline";
import type { Command } from "commander";
import { digest } from "../batch/digest.js";
import { addGateFlags } from "../batch/gate.js";
import { buildOverview, TEXT_ROWS } from "../batch/overview.js";
import { addInputFlags, FILE_HELP } from "../flags/input.js";
import { addMethodFlags } from "../flags/method.js";
import { addOutputFlags } from "../flags/output.js";
import { addPictureFlags } from "../flags/pictures.js";
import { detectionRenderings } from "../output/detection.js";
import { printWarnings } from "../output/messages.js";
import { withProgress } from "../output/progress.js";
import type { Session } from "../session.js";
import { addThreadsFlag, taskRunnerFor } from "../threads.js";

export function configure(command: Command, session: Session): void {
  const { terminal, catalogue } = session;
  const output = addOutputFlags(command, session);
  const pictures = addPictureFlags(command, session);
  const gate = addGateFlags(command, session);
  const threads = addThreadsFlag(command, session);
  const input = addInputFlags(command, session);
  const method = addMethodFlags(command, session);

  command.argument("[file]", FILE_HELP).action(async (file?: string) => {
    output.check(file);
    pictures.check(file);
    gate.check(file);
    const series = await input.read(file);
    const fails = gate.judge(series);
    const taskRunner = await taskRunnerFor(method.detector, threads());
    const options = { ...input.seriesOptions(), ...method.options() };
    const detection = withProgress(terminal, method.detector.id, (onProgress) =>
      detect(series, { ...options, onProgress, taskRunner }, catalogue),
    );
    printWarnings(terminal, detection.warnings);
    await pictures.write({ file, series, detection });
    output.print(detectionRenderings(detection, series));
    if (!gate.isUsed()) return;
    const changed =
      detection.changes.length > 0 ? [digest(file ?? "-", detection, series, fails)] : [];
    const overview = buildOverview({ total: 1, changed, rule: gate.rule() }, TEXT_ROWS);
    gate.finish(overview, changed[0]?.failing.length ?? 0);
  });
}
