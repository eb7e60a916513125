import { decode } from "fast-png";
import { expect, test } from "vitest";
import { markEdges } from "../src/figures/graph.js";
import { htmlReport, svgPlot } from "../src/index.js";
import { pngPlot } from "../src/png.js";
import { detectionOf, everyPanel, steps } from "./sample.js";

const timelineOf = (html) => JSON.parse(/id="timeline-data">(.*?)<\/script>/s.exec(html)[1]);
const withoutScripts = (html) => html.replace(/<script.*?<\/script>|data:image[^"]*/gs, "");

test("names and labels stay text in every panel, in HTML and SVG", () => {
  const name = `"'><zap>&</script>\u0001`;
  const data = { [name]: steps(40), date: Array.from({ length: 40 }, (_, i) => `<zap>${i}`) };
  const details = { panels: everyPanel(name, 40), explanation: name };
  const detection = detectionOf(data, { changes: [{ index: 20 }], details });
  const html = htmlReport(data, detection, { command: name, source: name });
  for (const output of [html, svgPlot(data, detection)]) {
    expect(output).toContain("&#60;zap&#62;");
    expect(output).not.toMatch(/<zap|&<\/script|\p{Cc}(?<![\n\t])/u);
  }
  expect(html.match(/<\/script>/g)).toHaveLength(2);
  expect(html.match(/<svg/g)).toHaveLength(7);
  expect(withoutScripts(html)).not.toMatch(/NaN|undefined/);
});

test("the fit, the interval and the outliers are on the user's rows", () => {
  const data = [1, null, 1, 1, 5, 5, 99, 5];
  const findings = {
    changes: [{ index: 3, interval: [3, 4] }],
    parameters: [{ mean: [1] }, { mean: [5] }],
    details: { outliers: [{ index: 5, column: "value", value: 99 }] },
  };
  const { marks, tracks } = timelineOf(htmlReport(data, detectionOf(data, findings)));
  expect(marks).toMatchObject([{ index: 4, interval: [4, 5] }]);
  expect(tracks[0].outliers).toEqual([[6, 99]]);
  expect(tracks[0].lines).toMatchObject([
    { values: data },
    { rows: [-0.5, 3.5, 3.5, 3.5, 7.5, 7.5], values: [1, 1, null, 5, 5, null] },
  ]);
});

test("what is drawn is what was analysed: the differences, under that transform", () => {
  const data = [1, 3, 6, 10];
  const detection = detectionOf(data, { changes: [] }, { transform: "diff" });
  expect(timelineOf(htmlReport(data, detection)).tracks[0].lines[0].values).toEqual([
    null,
    2,
    3,
    4,
  ]);
});

test("a million rows with many changes stay under 3 MB, and keep a spike", () => {
  const rows = 1_000_000;
  const values = steps(rows);
  values[654_321] = -500;
  const time = { name: "time", isDate: true, values: values.map((_, row) => 1.6e12 + 1001 * row) };
  const data = { rows, time, columns: [{ name: "value", values }] };
  const changes = Array.from({ length: 3000 }, (_, i) => ({
    index: 300 * i + 7,
    score: i,
    interval: [300 * i, 300 * i + 9],
  }));
  const panels = [
    { kind: "curve", title: "Score", label: "score", lines: [{ name: "score", values }] },
  ];
  const html = htmlReport(data, detectionOf(data, { changes, details: { panels } }));
  expect(Buffer.byteLength(html)).toBeLessThan(3e6);
  const [line] = timelineOf(html).tracks[0].lines;
  expect(line.values[line.rows.indexOf(654_321)]).toBe(-500);
  expect(html).toContain("the strongest 500 of 3,000 changes");
});

test("many columns get a heat map, and charts of those that moved", () => {
  const data = Object.fromEntries(Array.from({ length: 30 }, (_, j) => [`c${j}`, steps(40)]));
  const { tracks } = timelineOf(
    htmlReport(data, detectionOf(data, { changes: [{ index: 20, columns: ["c17"] }] })),
  );
  expect(tracks.map(({ title }) => title)).toEqual(["All 30 columns", "c0", "c1", "c17"]);
  const image = decode(Buffer.from(tracks[0].image.split(",")[1], "base64"));
  expect([image.width, image.height]).toEqual([40, 30]);
  expect(image.palette.map(([, , , opacity]) => opacity).indexOf(0)).toBe(
    (image.palette.length - 1) / 2,
  );
  expect(image.data[0]).toBeLessThan(image.data[39]);
});

test.each([
  [[]],
  [[4]],
  [[2, 2, 2]],
  [[1e300, -1e300, 1e300]],
  [[1e-300, 3e-300, 2e-300]],
  [[1e9, 1e9 + 1e-3, 1e9]],
])("%j is drawn with finite numbers", (data) => {
  const detection = detectionOf(data, { changes: [{ index: 1 }] });
  expect(withoutScripts(htmlReport(data, detection)) + svgPlot(data, detection)).not.toMatch(
    /NaN|Infinity|undefined/,
  );
});

test("edges are gained and lost against the frame before, by direction only where there is one", () => {
  const graph = everyPanel("a", 4).find(({ kind }) => kind === "graph");
  const statuses = (panel, frame) =>
    markEdges(panel, frame).map(({ from, to, status }) => `${from}${to} ${status}`);
  expect(statuses(graph, 0)).toEqual(["01 kept", "12 kept"]);
  expect(statuses(graph, 1)).toEqual(["10 gained", "22 gained", "01 lost", "12 lost"]);
  expect(statuses({ ...graph, directed: false }, 1)).toEqual(["10 kept", "22 gained", "12 lost"]);
});

test("a PNG has the change's line where the change is", () => {
  const data = steps(40);
  const {
    width,
    height,
    data: pixels,
  } = decode(pngPlot(data, detectionOf(data, { changes: [{ index: 20 }] }), { width: 400 }));
  const middle = 4 * width * (height >> 1);
  const red = Array.from({ length: width }).findIndex(
    (_, x) => pixels[middle + 4 * x] - pixels[middle + 4 * x + 2] > 60,
  );
  expect(width).toBe(800);
  expect(Math.abs(red / width - 0.53)).toBeLessThan(0.03);
});

test("other data than the detection's is refused", () => {
  expect(() => svgPlot([1, 2], detectionOf([1, 2, 3], { changes: [] }))).toThrow(
    "of 3 rows, but the data has 2",
  );
});
