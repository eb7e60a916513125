// The child process of `runTimings`: takes a timing's name and a number of rows.
import { createRandom } from "@breakline/core-stats";
import { measure } from "./clock.js";
import { discover } from "./discover.js";
import type { Timing } from "./timing.js";

const [name, rows] = process.argv.slice(2);
const timing = (await discover<Timing>("timings")).find(({ entry }) => entry.name === name)?.entry;
if (!timing) throw new Error(`There is no timing named ${name}.`);

const call = timing.prepare(Number(rows), createRandom(1));
// Taken after the first run: later ones add garbage that a user's single call would not have.
let megabytes: number | undefined;
const { seconds } = measure(() => {
  call();
  megabytes ??= Math.round(process.resourceUsage().maxRSS / 1024);
});
console.log(JSON.stringify({ seconds, megabytes }));
