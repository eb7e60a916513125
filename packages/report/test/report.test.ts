import { decode } from "fast-png";
import { expect, test } from "vitest";
import { markEdges } from "../src/figures/graph.js";
import { htmlReport, reportContent, svgPlot } from "../src/index.js";
import { unpack } from "../src/model/pack.js";
import { pngPlot } from "../src/png.js";
import { detectionOf, everyPanel, steps } from "./sample.js";

const contentOf = (html) => unpack(/id="viewer-data">\["(.*?)"/s.exec(html)[1]);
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
  const content = contentOf(htmlReport(data, detectionOf(data, findings)));
  expect([...content.data.columns[0].values]).toEqual(data.map((value) => value ?? NaN));
  expect(content.views[0].annotations).toMatchObject({
    marks: [{ index: 4, x: 3.5, interval: [3.5, 4.5] }],
    outliers: [[[6, 99]]],
    fits: [{ xs: [-0.5, 3.5, 3.5, 3.5, 7.5, 7.5], ys: [1, 1, null, 5, 5, null] }],
  });
});

test("what is drawn is what was analysed: the differences, under that transform", () => {
  const data = [1, 3, 6, 10];
  const detection = detectionOf(data, { changes: [] }, { transform: "diff" });
  expect([...reportContent(data, detection).data.columns[0].values]).toEqual([NaN, 2, 3, 4]);
});

test("sentences come most prominent first, with words before figures, and never a bare score", () => {
  const data = steps(40);
  const changes = [
    { index: 10, prominence: 0.9, pValue: 0.3, tentative: true },
    { index: 20, prominence: 0.1, score: 12107 },
    { index: 30, prominence: 0.5, pValue: 0.002 },
  ];
  const { html } = reportContent(data, detectionOf(data, { changes })).view;
  expect(Array.from(html.matchAll(/At row (\d+)/g), ([, row]) => row)).toEqual(["30", "20", "10"]);
  expect(html).toContain("very likely</span> (p = 0.002)");
  expect(html).not.toMatch(/score|12,107/);
});

test("a million rows of two decimals are all kept, exactly, in under 3 MB", () => {
  const rows = 1_000_000;
  const values = steps(rows).map((value) => Math.round(100 * value) / 100);
  const time = { name: "time", isDate: true, values: values.map((_, row) => 1.6e12 + 1001 * row) };
  const data = { rows, time, columns: [{ name: "value", values }] };
  const changes = Array.from({ length: 3000 }, (_, i) => ({ index: 300 * i + 7, score: i }));
  const html = htmlReport(data, detectionOf(data, { changes }));
  expect(Buffer.byteLength(html)).toBeLessThan(3e6);
  const { axis, columns } = contentOf(html).data;
  expect(
    values.every(
      (value, row) => columns[0].values[row] === value && axis.positions[row] === time.values[row],
    ),
  ).toBe(true);
  expect(html).toContain("the strongest 500 of 3,000 changes");
});

test("past a million values, the rows around a change and a spike are kept, and the report says so", () => {
  const data = { a: steps(600_000), b: steps(600_000) };
  data.b[54_321] = -500;
  const content = reportContent(data, detectionOf(data, { changes: [{ index: 300_000 }] }));
  const { axis, columns } = content.data;
  expect(axis.rows.length).toBeLessThanOrEqual(500_000);
  expect(axis.rows.indexOf(400_000) - axis.rows.indexOf(200_000)).toBe(200_000);
  expect(columns[1].values[axis.rows.indexOf(54_321)]).toBe(-500);
  expect(content.view.html).toMatch(/This report holds [\d,]+ of the 600,000 rows/);
});

test("many columns get a heat map, and charts of those that moved", () => {
  const data = Object.fromEntries(Array.from({ length: 30 }, (_, j) => [`c${j}`, steps(40)]));
  data.c0 = steps(80).slice(0, 40);
  const detection = detectionOf(data, { changes: [{ index: 20, columns: ["c17"] }] });
  expect(reportContent(data, detection).view.annotations.charted).toEqual([0, 1, 17]);
  const image = decode(Buffer.from(/base64,([^"]*)/.exec(svgPlot(data, detection))[1], "base64"));
  const middle = (image.palette.length - 1) / 2;
  expect([image.height, image.palette[middle][3]]).toEqual([30, 0]);
  const lane = (j) => image.data.subarray(j * image.width, (j + 1) * image.width);
  // The column of noise alone stays pale, where one with a step reaches full colour.
  expect([Math.max(...lane(0)) < 1.5 * middle, Math.max(...lane(17))]).toEqual([true, 2 * middle]);
});

test("the penalty path marks a choice only where it has the very changes that were found", () => {
  const data = steps(40);
  const path = {
    options: {},
    segmentations: [[], [20]].map((changePoints, i) => ({
      changePoints,
      cost: 9 - i,
      minPenalty: 1 - i,
    })),
  };
  const isMarked = (index) =>
    reportContent(data, detectionOf(data, { changes: [{ index }] }), { path }).view.html.includes(
      "chosen: 1",
    );
  expect([isMarked(20), isMarked(7)]).toEqual([true, false]);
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
