import { BreaklineError, isBreaklineError } from "@breakline/core";
import { detect } from "breakline";
import type { Command } from "commander";
import { digest } from "../batch/digest.js";
import { addGateFlags, type Judged } from "../batch/gate.js";
import { buildOverview, TEXT_ROWS } from "../batch/overview.js";
import { addInputFlags, FILE_HELP, groupByOption, unshadowed } from "../flags/input.js";
import { addMethodFlags } from "../flags/method.js";
import { addOutputFlags } from "../flags/output.js";
import { addPictureFlags } from "../flags/pictures.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { detectionRenderings } from "../output/detection.js";
import { groupRenderings, type NamedDetection } from "../output/groups.js";
import { printWarnings, usageError } from "../output/messages.js";
import { withProgress } from "../output/progress.js";
import type { Session } from "../session.js";
import { addThreadsFlag, taskRunnerFor } from "../threads.js";

type Group = Pick<NamedDetection, "name" | "series">;

/** Runs the work for one group, and puts the group's name before any error. */
function inGroup<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isBreaklineError(error)) throw error;
    throw new BreaklineError(error.code, `In ${JSON.stringify(name)}: ${error.message}`);
  }
}

export function configure(command: Command, session: Session): void {
  const { terminal, catalogue } = session;
  const output = addOutputFlags(command, session);
  const pictures = addPictureFlags(command, session);
  const gate = addGateFlags(command, session);
  const threads = addThreadsFlag(command, session);
  const input = addInputFlags(command, session);
  const grouping = addSchemaFlags(
    command,
    unshadowed({ groupBy: groupByOption }, session),
    "Choosing the data",
  );
  const method = addMethodFlags(command, session);

  command.argument("[file]", FILE_HELP).action(async (file?: string) => {
    output.check(file);
    pictures.check(file);
    gate.check(file);
    const { groupBy } = grouping() as { groupBy?: string[] };
    if (groupBy && (command.getOptionValue("report") ?? command.getOptionValue("plot")))
      throw usageError("A picture shows one series. For all groups, use batch with `report`.");
    const whole = await input.read(file, { groupBy });
    const parts: readonly Group[] = groupBy
      ? [...(await import("@breakline/parallel")).splitGroups(whole, groupBy)]
      : [{ name: file ?? "-", series: whole }];
    const taskRunner = await taskRunnerFor(method.detector, threads());
    const options = { ...input.seriesOptions(), ...method.options() };
    const analyse = ({ name, series }: Group): NamedDetection => ({
      name,
      series,
      detection: withProgress(terminal, method.detector.id, (onProgress) =>
        detect(series, { ...options, onProgress, taskRunner }, catalogue),
      ),
    });
    const results = parts.map((part) =>
      groupBy ? inGroup(part.name, () => analyse(part)) : analyse(part),
    );
    const judged = results.flatMap(({ name, series, detection }) => {
      const judge = (): Judged | undefined => gate.judge(name, series, detection);
      return (groupBy ? inGroup(name, judge) : judge()) ?? [];
    });
    const outcome = gate.conclude(judged);
    const warnings = results.flatMap(({ detection }) => detection.warnings);
    printWarnings(terminal, [...new Map(warnings.map((each) => [each.message, each])).values()]);
    const [{ series, detection }] = results;
    await pictures.write({ file, series, detection });
    output.print(groupBy ? groupRenderings(results) : detectionRenderings(detection, series));
    if (!gate.isUsed()) return;
    const changed = results
      .filter((result) => result.detection.changes.length > 0)
      .map((result) => digest(result.name, result.detection, result.series));
    const overview = buildOverview({ total: results.length, changed, outcome }, TEXT_ROWS);
    gate.finish(overview, outcome);
  });
}
