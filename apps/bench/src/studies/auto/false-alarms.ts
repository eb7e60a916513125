import { auto } from "@breakline/auto";
import { replicate, share, type Study } from "../../harness/study.js";
import { percent } from "../../harness/table.js";
import { CHANGE_FREE } from "./designs.js";

const LENGTHS = [100, 400, 2000];

export const studies: Study[] = [
  {
    name: "auto-false-alarms",
    summary: "How often auto reports a change where there is none",
    replicates: 300,
    run({ replicates }) {
      const rows = Object.entries(CHANGE_FREE).map(([label, generate]) => {
        const cells = LENGTHS.map((length) => {
          const runs = replicate(replicates, (random) => auto(generate(random, length)).changes);
          const firm = share(runs, (changes) => changes.some(({ tentative }) => !tentative));
          return `${percent(firm)} / ${percent(share(runs, (changes) => changes.length > 0))}`;
        });
        return [label, ...cells];
      });
      const title = `Series with a firm change / with any change, of ${replicates} with none`;
      return [{ title, header: ["data", ...LENGTHS.map((length) => `${length} rows`)], rows }];
    },
  },
];
