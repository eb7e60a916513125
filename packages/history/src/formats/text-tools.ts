import type { Result } from "../run.js";
import { fieldsOf, oneRun, result, type Format } from "./format.js";
import { googleResults, jmhResults } from "./json-tools.js";

type Lines = readonly string[];

const AGGREGATE = /^(.*)_(mean|median|stddev|cv|BigO|RMS)$/;

function googleEntry(
  name: string,
  time: string,
  unit: string,
  failed = false,
): Record<string, unknown> {
  const [, run = name, aggregate] = AGGREGATE.exec(name) ?? [];
  return {
    run_name: run,
    run_type: aggregate ? "aggregate" : "iteration",
    aggregate_name: aggregate,
    real_time: time,
    time_unit: unit,
    error_occurred: failed,
  };
}

function csvCells(line: string): string[] {
  const cells = `${line},`.matchAll(/(?:"((?:[^"]|"")*)"|([^,]*)),/gy);
  return Array.from(cells, ([, quoted, plain]) => plain ?? quoted.replaceAll('""', '"'));
}

/** The rows under a header that starts so. A tool's log may stand before and between them. */
function csvRecords(lines: Lines, start: string): Record<string, string>[] {
  const at = lines.findIndex((line) => line.startsWith(start));
  if (at < 0) return [];
  const header = csvCells(lines[at]);
  return lines
    .slice(at + 1)
    .filter((line) => line !== lines[at])
    .map(csvCells)
    .filter((cells) => cells.length === header.length)
    .map((cells) => Object.fromEntries(header.map((name, j) => [name, cells[j]])));
}

const googleCsv: Format<Lines> = {
  tool: "Google Benchmark",
  read(lines) {
    const entries = csvRecords(lines, "name,iterations,real_time,cpu_time").map((row) =>
      googleEntry(row.name, row.real_time, row.time_unit, row.error_occurred === "true"),
    );
    return oneRun(googleResults(entries));
  },
};

const hyperfineCsv: Format<Lines> = {
  tool: "hyperfine",
  read: (lines) =>
    oneRun(
      csvRecords(lines, "command,mean,stddev,median,user").map(({ command, median }) =>
        result(command, median, "s"),
      ),
    ),
};

const jmhCsv: Format<Lines> = {
  tool: "JMH",
  read: (lines) =>
    oneRun(
      csvRecords(lines, '"Benchmark","Mode","Threads"').flatMap((row) => {
        const params = Object.entries(row)
          .filter(([name, value]) => name.startsWith("Param: ") && value !== "")
          .map(([name, value]) => [name.slice("Param: ".length), value] as const);
        const primaryMetric = { score: row.Score, scoreUnit: row.Unit };
        // A colon marks a profiler's figure or a percentile.
        return row.Benchmark.includes(":")
          ? []
          : jmhResults({
              benchmark: row.Benchmark,
              mode: row.Mode,
              params: Object.fromEntries(params),
              primaryMetric,
            });
      }),
    ),
};

const googleConsole: Format<Lines> = {
  tool: "Google Benchmark",
  read(lines) {
    if (!lines.some((line) => /^Benchmark +Time +CPU +Iterations/.test(line))) return undefined;
    const entries = lines.flatMap((line) => {
      const match =
        /^(\S.*?) +(?:([\d.e+-]+) ([num]?s) +[\d.e+-]+ [num]?s +\d|ERROR OCCURRED)/.exec(line);
      return match ? [googleEntry(match[1], match[2], match[3])] : [];
    });
    return oneRun(googleResults(entries));
  },
};

const GO_LINE = /^(Benchmark\S*)\s+\d+\s+([\d.e+-]+ \S+(?:\s+[\d.e+-]+ \S+)*)$/;

const go: Format<Lines> = {
  tool: "Go",
  read(lines) {
    const suffixes = lines.flatMap(
      (line) => GO_LINE.exec(line)?.[1].replace(/^.*?(-\d+)?$/, "$1") ?? [],
    );
    // The count of processors is no part of a name, unless `-cpu` ran several.
    const processors = new Set(suffixes).size === 1 ? suffixes[0] : "";
    const results: Result[] = [];
    let prefix = "";
    for (const line of lines) {
      if (line.startsWith("pkg: ")) prefix = `${line.slice(5).trim()}.`;
      const failed = /^\s*--- FAIL: (Benchmark\S*)/.exec(line);
      if (failed) results.push(result(prefix + failed[1], NaN));
      const [, written, figures] = GO_LINE.exec(line) ?? [];
      if (!written) continue;
      const name = prefix + written.slice(0, written.length - processors.length);
      for (const [, value, unit] of figures.matchAll(/(\S+) (\S+)/g))
        results.push(result(unit === "ns/op" ? name : `${name} ${unit}`, value, unit));
    }
    return oneRun(results);
  },
};

const criterion: Format<Lines> = {
  tool: "Criterion",
  read: (lines) =>
    oneRun(
      lines.flatMap((line, i) => {
        const match = /^(\S.*?)? +time: +\[[\d.]+ \S+ ([\d.]+) (\S+) [\d.]+ \S+\]/.exec(line);
        // A long name has the line above to itself.
        return match ? [result(match[1] ?? lines[i - 1], match[2], match[3])] : [];
      }),
    ),
};

/** What `cargo bench` prints, and Criterion with `--output-format bencher`. */
const bencher: Format<Lines> = {
  tool: "cargo bench",
  read(lines) {
    const results: Result[] = [];
    let name: string | undefined;
    for (const line of lines) {
      // A warning may come between a benchmark's name and its time.
      name = /^test (.+?) +\.\.\./.exec(line)?.[1] ?? name;
      const match = /\bbench: +([\d,.]+) (\S+\/iter)/.exec(line);
      if (match && name) results.push(result(name, match[1].replaceAll(",", ""), match[2]));
    }
    return oneRun(results);
  },
};

const cargoCriterion: Format<Lines> = {
  tool: "cargo-criterion",
  read: (lines) =>
    oneRun(
      lines
        .filter((line) => /^\{.*"reason": ?"benchmark-complete".*\}$/.test(line))
        .map((line) => fieldsOf(JSON.parse(line)))
        .map(({ id, typical }) => result(id, fieldsOf(typical).estimate, fieldsOf(typical).unit)),
    ),
};

export const textFormats: readonly Format<Lines>[] = [
  googleCsv,
  googleConsole,
  hyperfineCsv,
  jmhCsv,
  go,
  criterion,
  bencher,
  cargoCriterion,
];
