import { option } from "@breakline/core";
import type { Command } from "commander";
import { usageError } from "../output/messages.js";
import type { PictureFiles, PictureJob } from "../output/pictures.js";
import type { Session } from "../session.js";
import { checkOutputFile, checkReportFile } from "./output.js";
import { addSchemaFlags } from "./schema-flags.js";

const pictureOptions = {
  report: option.text({ description: "Also write an interactive report to this HTML file." }),
  plot: option.text({ description: "Also draw the result in this .svg or .png file." }),
};

export interface PictureFlags {
  /** Fails before the work is done if a picture could not be written, or would replace `input`. */
  readonly check: (input?: string) => void;
  readonly write: (job: PictureJob) => Promise<void>;
}

export function addPictureFlags(command: Command, session: Session): PictureFlags {
  const files: () => PictureFiles = addSchemaFlags(command, pictureOptions, "Output");
  return {
    check(input) {
      const { report, plot } = files();
      if (plot !== undefined && !/\.(svg|png)$/i.test(plot)) {
        throw usageError(
          `\`plot\` must name a file that ends in .svg or .png, but it is ${JSON.stringify(plot)}.`,
        );
      }
      if (report !== undefined) checkReportFile(report, input);
      if (plot !== undefined) checkOutputFile("plot", plot, input);
    },
    async write(job) {
      if (Object.keys(files()).length === 0) return;
      const { writePictures } = await import("../output/pictures.js");
      await writePictures(files(), job, session);
    },
  };
}
