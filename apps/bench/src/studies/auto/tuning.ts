import type { Study } from "../../harness/study.js";
import { readTuring, turingScores } from "./labelled.js";

const FACTORS = [0.6, 1.4];

export const studies: Study[] = [
  {
    name: "auto-tuning",
    summary: "How the Turing scores move when each constant of auto is moved by 40%",
    replicates: 1,
    async run({ dataFolder }) {
      // The constants are no part of the package's API, so they are reached by their file.
      const file = new URL("tuning.js", import.meta.resolve("@breakline/auto"));
      const { TUNING } = (await import(file.href)) as { TUNING: Record<string, number> };
      const set = await readTuring(dataFolder);
      const base = turingScores(set);
      const rows = Object.entries(TUNING).map(([name, value]) => {
        const shifts = FACTORS.flatMap((factor) => {
          TUNING[name] = factor * value;
          return turingScores(set).map((score, i) => (score - base[i]).toFixed(3));
        });
        TUNING[name] = value;
        return [name, value, ...shifts];
      });
      const title = `Shifts from F1 ${base[0].toFixed(3)} and cover ${base[1].toFixed(3)}`;
      const header = ["constant", "value", "F1 at -40%", "cover", "F1 at +40%", "cover"];
      return [{ title, header, rows }];
    },
  },
];
