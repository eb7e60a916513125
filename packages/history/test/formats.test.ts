import { describe, expect, it } from "vitest";
import { readResults } from "../src/index.js";
import { mayBeToolOutput, mergeRuns, standardUnit, whichIsBetter } from "../src/internal.js";

const json = JSON.stringify;
const google = (name, real_time, more = {}) => ({
  name,
  run_name: name,
  run_type: "iteration",
  real_time,
  time_unit: "us",
  ...more,
});
const aggregate = (name, kind, time) =>
  google(`${name}_${kind}`, time, { run_name: name, run_type: "aggregate", aggregate_name: kind });

const OUTPUTS = [
  [
    "hyperfine",
    "CSV",
    'command,mean,stddev,median,user\n"echo ""a,b""",2,0,1.5,0\n',
    { 'echo "a,b"': "1.5 s" },
  ],
  [
    "JMH",
    "CSV",
    '"Benchmark","Mode","Threads","Score","Unit","Param: n"\n"a.b","avgt",1,2.5,"ms/op",5\n',
    { "a.b(n=5)": "0.0025 s" },
  ],
  [
    "Google Benchmark",
    "repetitions",
    json({
      benchmarks: [
        google("a", 1),
        google("a", 9),
        google("a", 2),
        aggregate("a", "stddev", 4),
        aggregate("a", "median", 2),
      ],
    }),
    { a: "0.000002 s" },
  ],
  [
    "Google Benchmark",
    "aggregates alone",
    json({ benchmarks: [aggregate("a", "mean", 4), aggregate("a", "median", 3)] }),
    { a: "0.000003 s" },
  ],
  [
    "Google Benchmark",
    "CSV",
    'Running ./b\nname,iterations,real_time,cpu_time,time_unit,label\n"sort<a, b>/8",10,2.5,2.4,ms,\n"sort<a, b>/8_stddev",10,1,1,ms,\n',
    { "sort<a, b>/8": "0.0025 s" },
  ],
  [
    "Google Benchmark",
    "the console",
    "Benchmark      Time     CPU   Iterations\n-----\nBM_copy/64     120 ns    119 ns    5000 bytes_per_second=1G/s\n",
    { "BM_copy/64": "1.2e-7 s" },
  ],
  [
    "JMH",
    "parameters and modes",
    json([
      {
        benchmark: "a.b",
        mode: "thrpt",
        params: { n: "5" },
        primaryMetric: { score: 2, scoreUnit: "ops/ms" },
      },
      {
        benchmark: "a.b",
        mode: "ss",
        primaryMetric: { score: 3, scoreUnit: "us/op" },
        secondaryMetrics: { "gc.alloc.rate.norm": { score: 64 } },
      },
    ]),
    { "a.b(n=5)": "2000 ops/s", "a.b(ss)": "0.000003 s", "a.b(ss) allocated": "64 B" },
  ],
  [
    "hyperfine",
    "JSON",
    json({ results: [{ command: "ls -l", mean: 0.3, median: 0.25 }] }),
    { "ls -l": "0.25 s" },
  ],
  [
    "pytest-benchmark",
    "JSON",
    json({ benchmarks: [{ name: "t", fullname: "x.py::t", stats: { median: 0.5 } }] }),
    { "x.py::t": "0.5 s" },
  ],
  [
    "Go",
    "packages and counts",
    "pkg: x/a\nBenchmarkF/n-10-8 \t100\t 10 ns/op\t 2.5 MB/s\t 3 allocs/op\nBenchmarkF/n-10-8 \t100\t 30 ns/op\npkg: x/b\nBenchmarkF-8\t5\t7 ns/op\r\nPASS\n",
    {
      "x/a.BenchmarkF/n-10": "2e-8 s",
      "x/a.BenchmarkF/n-10 MB/s": "2500000 B/s",
      "x/a.BenchmarkF/n-10 allocs/op": "3 allocs/op",
      "x/b.BenchmarkF": "7e-9 s",
    },
  ],
  [
    "Go",
    "several processor counts",
    "BenchmarkF\t5\t8 ns/op\nBenchmarkF-2\t5\t4 ns/op\n",
    { BenchmarkF: "8e-9 s", "BenchmarkF-2": "4e-9 s" },
  ],
  [
    "Criterion",
    "long names and colour",
    "\x1b[32mfib 20\x1b[0m    time:   [1.0 µs 2.0 µs 3.0 µs]\n     change: [-1% +0% +1%]\na very long name indeed\n       time:   [999 ps 1.5 ns 2 ns]\n     change:\n       time:   [-1.0% +0.5% +2.0%]\n",
    { "fib 20": "0.000002 s", "a very long name indeed": "1.5e-9 s" },
  ],
  [
    "cargo bench",
    "thousands",
    "test a::b ... bench:   1,250 ns/iter (+/- 3)\ntest c ... \nWarning: slow\nbench: 5 ns/iter (+/- 0)\n",
    { "a::b": "0.00000125 s", c: "5e-9 s" },
  ],
  [
    "cargo-criterion",
    "messages",
    `${json({ reason: "benchmark-complete", id: "f", typical: { estimate: 20, unit: "ns" } })}\n${json({ reason: "group-complete" })}\n`,
    { f: "2e-8 s" },
  ],
  [
    "vitest bench",
    "JSON",
    json({
      files: [
        { groups: [{ fullName: "a.bench.ts > sort", benchmarks: [{ name: "quick", mean: 4 }] }] },
      ],
    }),
    { "a.bench.ts > sort > quick": "0.004 s" },
  ],
  [
    "BenchmarkDotNet",
    "a byte order mark",
    `\uFEFF${json({ Benchmarks: [{ FullName: "N.T.M", Statistics: { Median: 500 }, Memory: { BytesAllocatedPerOperation: 0 } }] })}`,
    { "N.T.M": "5e-7 s", "N.T.M allocated": "0 B" },
  ],
  [
    "k6",
    "handleSummary",
    json({
      root_group: {},
      metrics: {
        http_req_duration: { contains: "time", values: { med: 20, "p(95)": 50 } },
        http_reqs: { values: { count: 9, rate: 3 } },
        vus: { values: { value: 1 } },
      },
    }),
    { http_req_duration: "0.02 s", "http_req_duration p(95)": "0.05 s", http_reqs: "3 ops/s" },
  ],
  [
    "asv",
    "parameters and Infinity",
    '{"commit_hash":"abc","date":0,"result_columns":["result","params","ci"],"results":{"m.time_f":[[1,2,3,4],[["1","2"],["x","NaN"]],[Infinity]],"m.peakmem_g":[[9],[]]}}',
    {
      "m.time_f(1, x)": "1 s",
      "m.time_f(1, NaN)": "2 s",
      "m.time_f(2, x)": "3 s",
      "m.time_f(2, NaN)": "4 s",
      "m.peakmem_g": "9 B",
    },
  ],
  [
    "github-action-benchmark",
    "data.js",
    `window.BENCHMARK_DATA = ${json({ entries: { S: [{ commit: { id: "abc" }, date: 0, benches: [{ name: "f", value: 7, unit: "ops/sec" }] }] } })}`,
    { "S/f": "7 ops/s" },
  ],
];

describe("reading a tool's output", () => {
  it.each(OUTPUTS)("%s: %s", (tool, _, text, expected) => {
    const output = readResults(text);
    const [{ results }] = mergeRuns(output.runs);
    expect(output.tool).toBe(tool);
    expect(
      Object.fromEntries(results.map(({ name, value, unit }) => [name, `${value} ${unit}`])),
    ).toEqual(expected);
    expect(mayBeToolOutput(text)).toBe(true);
  });

  it("names a benchmark that failed, and does not take it for 0", () => {
    const broken = google("b", 0, { error_occurred: true });
    const { runs, warnings } = readResults(json({ benchmarks: [google("a", 1), broken] }));
    expect(runs[0].results.map(({ name }) => name)).toEqual(["a"]);
    expect(warnings[0].message).toMatch(/by b\./);
    expect(() => readResults(json({ benchmarks: [broken] }))).toThrow(/No benchmark gave a number/);
  });

  it.each([
    "",
    "null",
    "[1, 2]",
    '{"results": [{"a": 1}]}',
    "Benchmark,ms\na,1\n",
    '{"benchmarks": [',
  ])("leaves %j to other readers", (text) => expect(readResults(text)).toBeUndefined());
});

it.each([
  ["µs/op", "s", 1e-6],
  ["KiB", "B", 1024],
  ["MB/s", "B/s", 1e6],
  ["ops/min", "ops/s", 1 / 60],
  ["Hz", "ops/s", 1],
  ["tx/s", "tx/s", 1],
  ["Mb", "Mb", 1],
  ["ns/byte", "ns/byte", 1],
  ["%", "%", 1],
])("the unit %s becomes %s", (written, unit, factor) => {
  expect(standardUnit(written)).toEqual({ unit, factor });
});

it.each([
  ["ms", "throughput", "lower"],
  ["tx/s", "time", "higher"],
  ["allocs/op", "f", "lower"],
  ["", "ops_sec", "higher"],
  ["", "mb_sec", "higher"],
  ["", "requestsPerSecond", "higher"],
  ["", "usec_op", "lower"],
  ["", "wall_sec", "lower"],
  ["", "errors/s", "lower"],
  ["", "error_rate", "lower"],
  ["", "cache hit rate", "higher"],
  ["", "ops latency", "lower"],
  ["", "batch_p90", "lower"],
  ["", "sizeMB", "lower"],
  ["", "metric1", undefined],
])("with the unit %j, %s should be %s", (unit, name, better) => {
  expect(whichIsBetter(unit, name)).toBe(better);
});
