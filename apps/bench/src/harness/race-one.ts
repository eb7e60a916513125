// The child process of `runRaces`. It takes a race's name and whether to warm up afterwards, and
// reads the series from standard input, so that nothing has run before the first call.
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { deserialize } from "node:v8";
import type { Series } from "@breakline/core";
import { measure, measureWarm } from "./clock.js";
import { discover } from "./discover.js";
import type { OwnRun, Race } from "./race.js";

const [name, warmsUp] = process.argv.slice(2);
const race = (await discover<Race>("races")).find(({ entry }) => entry.name === name)?.entry;
if (!race) throw new Error(`There is no race named ${name}.`);

const series = deserialize(readFileSync(0)) as Series;
const call = (): readonly number[] => race.detect(series).changePoints;
// Background threads finish what loading left them.
await setTimeout(100);
const { seconds, firstSeconds, result: changePoints } = measure(call);
const isWarmed = warmsUp === "true" && !race.isSlow;
const warmSeconds = isWarmed ? measureWarm(call) : seconds;
console.log(JSON.stringify({ seconds, firstSeconds, warmSeconds, changePoints } satisfies OwnRun));
