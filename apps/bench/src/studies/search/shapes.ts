import path from "node:path";
import { mean, type Random } from "@breakline/core-stats";
import { readSeries } from "@breakline/io";
import { capa, cpop } from "@breakline/search";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, rate, rateOf, type Table } from "../../harness/table.js";

type Noise = (random: Random, rows: number) => Float64Array;

const autoregression =
  (coefficient: number): Noise =>
  (random, rows) => {
    let level = 0;
    return random.normals(rows).map((noise) => (level = coefficient * level + noise));
  };

const studentNoise: Noise = (random, rows) => new Float64Array(rows).map(() => random.studentT(4));

const NOISES: [string, Noise][] = [
  ["white", autoregression(0)],
  ["AR(1), 0.5", autoregression(0.5)],
  ["AR(1), 0.9", autoregression(0.9)],
  ["a random walk", autoregression(1)],
  ["Student's t, 4 degrees", studentNoise],
  ["lognormal", (random, rows) => random.normals(rows).map(Math.exp)],
  ["Poisson counts, mean 5", (random, rows) => new Float64Array(rows).map(() => random.poisson(5))],
];
const LENGTHS = [30, 100, 300, 2000];

function falseAlarms(detector: typeof cpop | typeof capa, replicates: number): Table {
  const rows = NOISES.map(([name, noise]) => [
    name,
    ...LENGTHS.map((length) => {
      const runs = replicate(replicates, (random) => detector(noise(random, length)));
      const raised = share(runs, ({ changes }) => changes.length > 0);
      const silent = share(
        runs,
        ({ changes, warnings }) => changes.length > 0 && warnings.length === 0,
      );
      return raised === silent
        ? rate(raised, replicates)
        : `${rate(raised, replicates)} (${rate(silent, replicates)})`;
    }),
  ]);
  const title = `${detector.id}: false alarms (and those with no warning), ${replicates} replicates`;
  return { title, header: ["noise", ...LENGTHS.map((length) => `${length} rows`)], rows };
}

/** A zigzag whose slope is ± `slope` noise sds a row. */
function bendsRow(
  [rows, count, slope]: readonly number[],
  replicates: number,
): (string | number)[] {
  const truth = Array.from({ length: count }, (_, k) => Math.round(((k + 1) * rows) / (count + 1)));
  const runs = replicate(replicates, (random) => {
    let [level, direction] = [0, 1];
    const values = random.normals(rows).map((noise, row) => {
      if (truth.includes(row)) direction = -direction;
      return (level += direction * slope) + noise;
    });
    return [true, false].map((exact) => cpop(values, { exact }));
  });
  const right = runs.map(([exact]) => exact).filter(({ changes }) => changes.length === count);
  const covered = right.map(({ changes }) =>
    mean(
      changes.map(({ interval = [0, 0] }, k) =>
        Number(interval[0] <= truth[k] && truth[k] <= interval[1]),
      ),
    ),
  );
  return [
    `${rows} rows, ${count} bends, slope ${slope}`,
    rate(right.length / replicates, replicates),
    estimate(covered, 3),
    estimate(
      runs.map(([exact, quick]) => (quick.objective ?? 0) - (exact.objective ?? 0)),
      3,
    ),
  ];
}

const EPISODE_ROWS = 5000;
const EPISODES: [
  name: string,
  length: number,
  shift: number,
  sd: number,
  columns: number,
  moved: number,
  noise?: Noise,
][] = [
  ["mean up by 2 sd for 30 rows", 30, 2, 1, 1, 1],
  ["mean up by 0.7 sd for 200 rows", 200, 0.7, 1, 1, 1],
  ["sd tripled for 50 rows", 50, 0, 3, 1, 1],
  ["mean up by 2 sd for 30 rows, in 2 of 10 columns", 30, 2, 1, 10, 2],
  ["mean up by 2 for 30 rows, in t(4) noise", 30, 2, 1, 1, 1, studentNoise],
];

function episodesRow(
  [name, length, shift, sd, width, moved, noise = autoregression(0)]: (typeof EPISODES)[number],
  replicates: number,
): string[] {
  const start = 2000;
  const runs = replicate(replicates, (random) => {
    const columns = Array.from({ length: width }, (_, j) => ({
      name: `x${j + 1}`,
      values: noise(random, EPISODE_ROWS).map((z, row) =>
        j < moved && row >= start && row < start + length ? shift + sd * z : z,
      ),
    }));
    return capa({ rows: EPISODE_ROWS, columns }).details.episodes ?? [];
  });
  const margin = Math.max(5, length / 5);
  const found = runs.filter(
    ([first, second]) =>
      first &&
      !second &&
      Math.max(Math.abs(first.start - start), Math.abs(first.end - start - length)) <= margin,
  );
  return [
    name,
    rate(found.length / replicates, replicates),
    rateOf(found, ([{ columns }]) => columns.length === moved),
  ];
}

const ZIGZAGS = [
  [100, 1, 0.1],
  [200, 4, 0.1],
  [200, 9, 0.2],
  [200, 9, 0.4],
  [500, 9, 0.1],
];

async function realSeries(dataFolder: string): Promise<Table> {
  const [temperature, chromosome] = await Promise.all(
    ["global-temp", "lai2005fig4"].map((name) =>
      readSeries(path.join(dataFolder, "textbook", `${name}.csv`)),
    ),
  );
  const bends = [undefined, 3].map((changes) => {
    const { details } = cpop(temperature, { changes });
    const years = details.bends?.map(({ time }) => time).join(", ");
    const found = `${years}; squared error ${details.squaredError?.toFixed(4)}`;
    return ["global temperature", changes ? `cpop, ${changes} changes` : "cpop", found];
  });
  const { episodes = [], outliers = [] } = capa(chromosome).details;
  const ranges = episodes.map(({ start, end }) => `[${start}, ${end})`).join(", ");
  const anomalies = outliers.map(({ index }) => index).join(", ");
  return {
    title: "Real series",
    header: ["data", "method", "found"],
    rows: [...bends, ["a glioblastoma's chromosome 7", "capa", `${ranges}; single: ${anomalies}`]],
  };
}

export const studies: Study[] = [
  {
    name: "shapes-real",
    summary: "cpop on global temperature, and capa on the copy numbers of a chromosome",
    replicates: 1,
    run: async ({ dataFolder }) => [await realSeries(dataFolder)],
  },
  {
    name: "cpop",
    summary: "cpop's false alarms, counts and intervals",
    replicates: 100,
    run: ({ replicates }) => [
      falseAlarms(cpop, replicates),
      {
        title: "Zigzags in white noise",
        header: ["design", "count right", "intervals that cover", "the quick search's mean excess"],
        rows: ZIGZAGS.map((design) => bendsRow(design, replicates)),
      },
    ],
  },
  {
    name: "capa",
    summary: "capa's false alarms and power",
    replicates: 400,
    run: ({ replicates }) => [
      falseAlarms(capa, replicates),
      {
        title: `One episode in ${EPISODE_ROWS} rows`,
        header: ["episode", "found", "with the right number of columns"],
        rows: EPISODES.map((design) => episodesRow(design, replicates)),
      },
    ],
  },
];
