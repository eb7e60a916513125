import { bultm, gsfm } from "@breakline/survival";
import type { Timing } from "../harness/timing.js";
import { drawHistories, drawSubjects, transformationCases } from "../studies/survival/designs.js";

const BRIEF = { chains: 1, warmUp: 40, draws: 20 };

export const timings: Timing[] = [
  {
    name: "bultm",
    design: "3 covariates, the default 3,000 iterations",
    rows: 20,
    prepare(rows, random) {
      const subjects = drawSubjects(transformationCases[0], rows, random);
      return () => bultm(subjects);
    },
  },
  {
    name: "bultm-brief",
    design: "3 covariates, 60 iterations",
    rows: 200,
    prepare(rows, random) {
      const subjects = drawSubjects(transformationCases[0], rows, random);
      return () => bultm(subjects, BRIEF);
    },
  },
  {
    name: "gsfm-brief",
    design: "2 kinds of event, 3 groups, 60 iterations",
    rows: 180,
    prepare(rows, random) {
      const histories = drawHistories(rows / 2, random);
      return () => gsfm(histories, { group: "group", ...BRIEF });
    },
  },
];
