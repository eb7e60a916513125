import type { Outcome } from "./race.js";
import { figure } from "./table.js";

const [WIDTH, LINE, BAR] = [720, 24, 16];
/** The place of a ratio of 1, and the pixels for each factor of ten. */
const [EVEN, DECADE] = [340, 120];
/** These colours show on both light and dark pages. */
const [FASTER, SLOWER, TEXT] = ["#3b7dd8", "#d9622b", "#7d8590"];

const placeOf = (ratio: number): number => Math.round(EVEN + DECADE * Math.log10(ratio));

function label(x: number, y: number, anchor: string, text: string): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}">${text}</text>`;
}

/** An SVG with a bar for each race against its fastest library, on a log scale. */
export function raceChart(outcomes: readonly Outcome[]): string {
  const bars = outcomes
    .flatMap(({ race, peers, seconds }) => {
      const libraries = peers.filter(({ peer }) => !peer.library.startsWith("."));
      const [fastest] = libraries.sort((a, b) => a.seconds - b.seconds);
      if (!fastest) return [];
      const [library] = fastest.peer.library.split(".");
      return [{ name: `${race.name}: ${library}`, ratio: fastest.seconds / seconds }];
    })
    .sort((a, b) => b.ratio - a.ratio);
  const bottom = LINE * (bars.length + 1);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${bottom + LINE}" font-family="sans-serif" font-size="13" fill="${TEXT}">`,
    label(EVEN, BAR, "start", "Times as fast as the fastest peer"),
    ...[1, 10, 100].flatMap((ratio) => [
      `<path d="M${placeOf(ratio)} ${LINE}V${bottom}" stroke="${TEXT}" opacity="0.3"/>`,
      label(placeOf(ratio), bottom + BAR, "middle", `${ratio}x`),
    ]),
    ...bars.flatMap(({ name, ratio }, i) => {
      const [top, tip] = [LINE * (i + 1), placeOf(ratio)];
      return [
        label(EVEN - DECADE / 2, top + BAR - 3, "end", name),
        `<path d="M${EVEN} ${top}H${tip}v${BAR}H${EVEN}z" fill="${ratio < 1 ? SLOWER : FASTER}"/>`,
        label(Math.max(EVEN, tip) + 6, top + BAR - 3, "start", `${figure(ratio)}x`),
      ];
    }),
    "</svg>\n",
  ].join("\n");
}
