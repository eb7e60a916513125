import { defineDetector } from "@breakline/core";

/** The Detection of `data` by a method that reports exactly these findings. */
export function detectionOf(data, findings, options = {}) {
  const definition = {
    contractVersion: 1,
    id: "given",
    summary: "",
    citation: "",
    input: {},
    options: {},
  };
  return defineDetector({ ...definition, run: () => findings })(data, options);
}

export function steps(rows) {
  return Float64Array.from(
    { length: rows },
    (_, row) => (row < rows / 2 ? 10 : 20) + Math.sin(row * row),
  );
}

/** One panel of each kind, with `name` in every text. */
export function everyPanel(name, rows) {
  const [title, label] = [name, name];
  const lines = [
    { name, values: steps(rows) },
    { name, values: steps(rows).reverse() },
  ];
  const chart = {
    kind: "chart",
    title,
    xLabel: name,
    yLabel: name,
    x: [0, 1, 2],
    lines: [{ name, values: [3, null, 1] }],
    chosen: 1,
  };
  const edges = [
    [
      { from: 0, to: 1 },
      { from: 1, to: 2, weight: -2 },
    ],
    [
      { from: 1, to: 0 },
      { from: 2, to: 2 },
    ],
  ];
  return [
    { kind: "curve", title, label, lines, threshold: 15 },
    { kind: "curve", title, label, lines, overlay: true },
    ...["line", "step", "bar"].map((mark) => ({ ...chart, mark })),
    { kind: "spans", title, lanes: [{ name, spans: [[3, 5]] }] },
    {
      kind: "matrix",
      title,
      rowLabels: [name],
      columnLabels: [name, name],
      frames: [{ name, values: [[-1, null]] }],
    },
    {
      kind: "graph",
      title,
      nodes: [name, "b", "c"],
      directed: true,
      frames: edges.map((each) => ({ name, edges: each })),
    },
    {
      kind: "table",
      title,
      header: [name, "n"],
      rows: [
        [name, 1],
        [null, 2],
      ],
    },
  ];
}
