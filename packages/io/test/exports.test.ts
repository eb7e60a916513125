import { timeLabel } from "@breakline/core";
import { expect, test } from "vitest";
import { parseSeries } from "../src/index.js";
import { columnsOf, warningCodes } from "./sample.js";

const column = (cells, name = "v") =>
  `date\t${name}\tother\n${cells.map((cell, i) => `2020-01-${10 + i}\t${cell}\t${(i * i) % 7}.5\n`).join("")}`;

/** What a text was read as: its first and last time, and its columns. */
function reading(text, options) {
  const series = parseSeries(text, options);
  const times = [0, series.rows - 1].map((row) => timeLabel(series, row));
  return { times, ...columnsOf(text, options) };
}
const lines = (count, write) => Array.from({ length: count }, (_, i) => `${write(i)}\n`).join("");
const noise = (i) => 40 + ((i * i) % 7) + 0.5;
const noises = (count) => Array.from({ length: count }, (_, i) => noise(i));

test.each([
  [
    ["900 ms", "1.1 s", "850 ms", "0"],
    [900, 1100, 850, 0],
  ],
  [
    ["900µs", "1.5ms", "2ms", "1m30s"],
    [0.9, 1.5, 2, 90_000],
  ],
  [
    ["1,5 s", "2,25 s", "1,5 min"],
    [1.5, 2.25, 90],
  ],
  [
    ["512 MiB", "3 GiB", "1024 KiB", "100 MiB"],
    [512, 3072, 1, 100],
  ],
  [
    ["900 kB/s", "1.2 MB/s", "800 kB/s", "500 B/s"],
    [900, 1200, 800, 0.5],
  ],
  [
    ["999 bytes", "1.5 kB", "2 kB"],
    [0.999, 1.5, 2],
  ],
  [
    ["950 W", "1.2 kW", "800 W"],
    [950, 1200, 800],
  ],
  [
    ["950 req/s", "1.2K req/s", "800 req/s"],
    [950, 1200, 800],
  ],
  [
    ["12 ns/op", "1.5 µs/op", "14 ns/op"],
    [12, 1500, 14],
  ],
  [
    ["23.5 °C", "-4 °C", "7 °C"],
    [23.5, -4, 7],
  ],
  [
    ["1 error", "5 errors", "3 errors"],
    [1, 5, 3],
  ],
  [
    ["950", "1.2K", "3M"],
    [950, 1200, 3e6],
  ],
  [
    ["$850M", "$1.2B", "$900M"],
    [850, 1200, 900],
  ],
  [
    ["900000", "1.2M", "950000"],
    [9e5, 1.2e6, 9.5e5],
  ],
  [
    ["250m", "1", "2", "500m"],
    [0.25, 1, 2, 0.5],
  ],
  [
    ["512Mi", "1Gi", "256Mi"],
    [512, 1024, 256],
  ],
  [
    ["02:40", "59:30", "1:02:03"],
    [160, 3570, 3723],
  ],
  [
    ["00:02:40", "00:02:41.5", "36:00:00"],
    [160, 161.5, 129_600],
  ],
  [
    ["0 days 00:02:40", "1 day, 0:00:01", "1.00:00:02", "2-00:00:00"],
    [160, 86_401, 86_402, 172_800],
  ],
  [
    ["2m 40s", "1h 5m", "45s", "PT1M0.5S"],
    [160, 3900, 45, 60.5],
  ],
  [
    ["<1", "< 0.5", "3", ">100", "~7"],
    [0.5, 0.25, 3, 100, 7],
  ],
  [
    ["<1 ms", "3 ms", "<1 ms"],
    [0.5, 3, 0.5],
  ],
  [
    ["53.4 p", "52 be", "51", "50.5 s", "49 d", ": c", ":"],
    [53.4, 52, 51, 50.5, 49, NaN, NaN],
  ],
  [
    ["53.4 p", "52 e", "51 p"],
    [53.4, 52, 51],
  ],
  [
    ["53.4(P)", "52*", "51", "50r", "49 [1]"],
    [53.4, 52, 51, 50, 49],
  ],
  [
    ["41.2 ± 0.3 ms", "40 ms", "39+/-1 ms"],
    [41.2, 40, 39],
  ],
  [
    ["****", "...", "(D)", "---", "4"],
    [NaN, NaN, NaN, NaN, 4],
  ],
  [
    ["12.5", "-999", "-3.5", "-999"],
    [12.5, NaN, -3.5, NaN],
  ],
  [
    ["12.5", "-999", "-800"],
    [12.5, -999, -800],
  ],
  [
    ["18014398509481985", "18014398509481987", "18014398509481984"],
    [0, 2, -1],
  ],
])("%j are read as %j", (cells, values) => {
  expect(columnsOf(column(cells)).v).toEqual(values);
});

test.each([
  [["900 ms", "1.1 s"], "units-converted"],
  [["<1", "3"], "bounded-values"],
  [["5 p", "3"], "value-flags"],
  [["5", "-9999"], "missing-codes"],
])("%j bring the warning %s", (cells, code) => {
  expect(warningCodes(column(cells))).toEqual([code]);
});

test.each([
  [["3 ms", "4 ms", "5 MiB", "6 ms"], '"5 MiB", which is not a number in "ms"'],
  [["900", "950", "1.2 s", "800"], '"1.2 s"'],
  [["3 ms", "4", "5 ms", "6 ms"], '"4"'],
  [["3", "4", "12abc", "6"], '"12abc"'],
  [["3 ms", "4 kg", "5 V", "6 W", "7 Hz", "8 Pa"], '"4 kg"'],
  [noises(9).map((value, i) => `tensor(${value + i})`), '"tensor(40.5)"'],
  [noises(9).map((value, i) => `${value + i} (n=12)`), '"40.5 (n=12)"'],
  [[..."123456", ...new Array(9).fill("timeout")], '"timeout"'],
])("%j is neither read nor dropped, but named", (cells, message) => {
  expect(() => parseSeries(column(cells))).toThrow(`column "v" holds ${message}`);
  expect(Object.keys(columnsOf(column(cells), { columns: ["other"] }))).toEqual(["other"]);
});

test.each([
  [["12A", "14C", "3F", "22B", "9D", "31E"]],
  [["1st", "2nd", "3rd", "4th", "5th", "6th"]],
  [["1.2.3", "1.2.4", "1.3.0", "2.0.0", "2.0.1", "2.1.0"]],
  [["10.0.0.1", "10.0.0.2", "10.0.0.3", "10.0.0.4", "10.0.0.5"]],
  [["1234567", "12345ab", "9f3c2d1", "123456e", "a1b2c3d", "77aa001"]],
  [["1 High Street North", "22 Mill Lane, Leeds", "3 Main St", "Flat 4", "The Barn"]],
])("%j stays text", (cells) => {
  expect(parseSeries(column(cells)).textColumns.map(({ name }) => name)).toEqual(["v"]);
});

test("American dates settle 4,080, and others do not", () => {
  const text = (first, second) => `Day,Users\n${first},"4,081"\n${second},"4,221"\n`;
  expect(columnsOf(text('"Jan 3, 2022"', '"Jan 4, 2022"')).Users).toEqual([4081, 4221]);
  expect(() => parseSeries(text("13/01/2022", "14/01/2022"))).toThrow("ambiguous");
});

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const yearOf = (year, separator) =>
  noises(36)
    .slice(12 * year, 12 * year + 12)
    .join(separator);

test.each(
  Object.entries({
    "years across, with flags": [
      "unit,geo\\TIME_PERIOD\t2019 \t2020 \t2021 \t2022 \nPC,AT\t5.1 \t3 b\t: \t4 p\nPC,BE\t7 \t8.5 \t6 \t9 \n",
      { times: ["2019", "2022"], "PC,AT": [5.1, 3, NaN, 4], "PC,BE": [7, 8.5, 6, 9] },
    ],
    "years across, newest first, above a source": [
      "Name,Code,2002 [YR2002],2001 [YR2001],2000 [YR2000]\nChad,TCD,5,..,4\nPeru,PER,7,8,6\n,,,,\nData from: WDI,,,,\n",
      { times: ["2000", "2002"], Chad: [4, NaN, 5], Peru: [6, 8, 7] },
    ],
    "dates across, beside places": [
      "State,Country,Lat,1/22/20,1/23/20,1/24/20,1/25/20\n,Chad,15.4,0,3,1,4\nA,Peru,-9.1,5,9,2,6\nB,Peru,-9.5,5,3,5,8\n",
      {
        times: ["2020-01-22", "2020-01-25"],
        Chad: [0, 3, 1, 4],
        "Peru / A": [5, 9, 2, 6],
        "Peru / B": [5, 3, 5, 8],
      },
    ],
    "one row under its years": [
      "2001,2002,2003,2004,2005\n5,3,4,8,1\n",
      { times: ["2001", "2005"], "row 1": [5, 3, 4, 8, 1] },
    ],
    "years by months": [
      `Land-Ocean: Means\nYear,${MONTHS},J-D,DJF\n${lines(2, (i) => `${1990 + i},${yearOf(i, ",")},1,***`)}1992,${noises(26).slice(24)}${",***".repeat(12)}\n`,
      { times: ["1990-01", "1992-02"], value: noises(26) },
    ],
    "years by months, aligned with spaces": [
      `Year  ${MONTHS.join("  ")}\n${lines(3, (i) => `${1990 + i}  ${yearOf(i, "  ")}`)}`,
      { times: ["1990-01", "1992-12"], value: noises(36) },
    ],
    "years by quarters": [
      "Year;Q1;Q2;Q3;Q4;Total\n2020;5;3;4;8;20\n2019;1;9;2;6;18\n",
      { times: ["2019-Q1", "2020-Q4"], value: [1, 9, 2, 6, 5, 3, 4, 8] },
    ],
    "months by years": [
      `Month,1990,1991,1992\n${lines(12, (i) => [MONTHS[i], noise(i), noise(i + 12), noise(i + 24)])}`,
      { times: ["1990-01", "1992-12"], value: noises(36) },
    ],
    "days under years": [
      "date,2019,2020,2021\n2000-01-01,5,1,2\n2000-01-02,3,8,9\n",
      { times: ["2000-01-01", "2000-01-02"], 2019: [5, 3], 2020: [1, 8], 2021: [2, 9] },
    ],
    "three header rows": [
      "Ticker,A,A,B,B\nPrice,Open,Close,Open,Close\nDate,,,,\n2020-01-01,1,2,3,4\n2020-01-02,5,6,7,8\n",
      {
        times: ["2020-01-01", "2020-01-02"],
        "A Open": [1, 5],
        "A Close": [2, 6],
        "B Open": [3, 7],
        "B Close": [4, 8],
      },
    ],
    "merged group names": [
      ",North,,South,\ndate,in,out,in,out\n2020-01-01,1,2,3,4\n2020-01-02,5,6,7,8\n",
      {
        times: ["2020-01-01", "2020-01-02"],
        "North in": [1, 5],
        "North out": [2, 6],
        "South in": [3, 7],
        "South out": [4, 8],
      },
    ],
    "a logger's four header rows": [
      '"TOA5","CR1000","7"\n"TIMESTAMP","RECORD","AirT"\n"TS","RN","Deg C"\n"","","Avg"\n' +
        lines(3, (i) => `"2020-01-01 0${i}:00:00",${i},${noise(i)}`),
      { times: ["2020-01-01 00:00:00", "2020-01-01 02:00:00"], AirT: noises(3) },
    ],
    "names that are quantities": [
      "host,1m,5m\na,5,1\nb,3,8\nc,4,2\n",
      { times: [undefined, undefined], "1m": [5, 3, 4], "5m": [1, 8, 2] },
    ],
    "maturities as names": [
      'Date,"1 Mo","10 Yr"\n01/14/2020,5,1\n01/13/2020,3,8\n',
      { times: ["2020-01-13", "2020-01-14"], "1 Mo": [3, 5], "10 Yr": [8, 1] },
    ],
    "a header of 0,1": [
      `0,1\n${lines(8, (i) => [noise(i), 500 + (i % 3)])}`,
      { times: [undefined, undefined], 0: noises(8), 1: [500, 501, 502, 500, 501, 502, 500, 501] },
    ],
    "a first value of 0": [
      "0\n2\n1\n0\n3\n1\n2\n",
      { times: [undefined, undefined], value: [0, 2, 1, 0, 3, 1, 2] },
    ],
    "a wider table below": [
      `day,v\n${lines(12, (i) => [i, noise(i)])}\nBy country\ncountry,users,share\n${lines(90, (i) => `c${i},${i % 5},0.5`)}`,
      { times: ["0", "11"], v: noises(12) },
    ],
    "a summary above": [
      `page,views\n${lines(12, (i) => `/p${i},${i % 5}`)}\nday,v\n${lines(14, (i) => [i, noise(i)])}\npage,exits\n/a,4\n`,
      { times: ["0", "13"], v: noises(14) },
    ],
    "many footnotes": [
      `year,v\n${lines(5, (i) => [2001 + i, noise(i)])}\nSource:,ACME,2020\n1) Revised, see below\n${lines(30, (i) => `Note ${i}, provisional`)}`,
      { times: ["2001", "2005"], v: noises(5) },
    ],
    "the aligned output of psql": [
      "    day     |  ms\n------------+------\n 2020-01-01 |  5.5\n 2020-01-02 |    3\n(2 rows)\n\n",
      { times: ["2020-01-01", "2020-01-02"], ms: [5.5, 3] },
    ],
    "the CSV of psql": [
      "at,took,ok\n2020-01-01 09:00:00.25+00,00:00:05.5,t\n2020-01-01 10:00:00+00,1 day 00:00:03,f\n",
      { times: ["2020-01-01 09:00:00.25+00", "2020-01-01 10:00:00+00"], took: [5.5, 86_403] },
    ],
    "the boxes of mysql": [
      "+------+----+\n| year | n  |\n+------+----+\n| 2001 |  5 |\n| 2002 |  3 |\n| 2003 |  4 |\n+------+----+\n",
      { times: ["2001", "2003"], n: [5, 3, 4] },
    ],
    "a buoy's five date parts": [
      "#YY  MM DD hh mm WSPD\n#yr  mo dy hr mn m/s\n2020 01 31 23 50  5.5\n2020 02 01 00 00  3.1\n2020 02 01 00 10  4.2\n",
      { times: ["2020-01-31 23:50:00", "2020-02-01 00:10:00"], WSPD: [5.5, 3.1, 4.2] },
    ],
    "a day of the year": [
      "YEAR,DOY,T2M\n2020,366,5\n2021,1,3\n2021,2,4\n",
      { times: ["2020-12-31", "2021-01-02"], T2M: [5, 3, 4] },
    ],
    "a date and an hour": [
      "Date,Hour,MW\n2020-01-01,22,5\n2020-01-01,23,3\n2020-01-02,0,4\n",
      { times: ["2020-01-01 22:00:00", "2020-01-02 00:00:00"], MW: [5, 3, 4] },
    ],
    "periods such as M01": [
      "Series,Year,Period,Value\nX,2019,M12,5\nX,2020,M01,3\nX,2020,M02,4\n",
      { times: ["2019-12", "2020-02"], Value: [5, 3, 4] },
    ],
    "a year, a month and a decimal year, with no header": [
      lines(14, (i) =>
        [
          1990 + Math.floor(i / 12),
          (i % 12) + 1,
          (1990 + (i + 0.5) / 12).toFixed(3),
          noise(i),
        ].join(";"),
      ),
      { times: ["1990-01", "1991-02"], x4: noises(14) },
    ],
    "a decimal year alone": [
      `v,yearfrac\n${lines(12, (i) => [noise(i), 1990 + i / 4])}`,
      { times: ["1990", "1992.75"], v: noises(12) },
    ],
    "the time told several ways": [
      `date,year,month,unix,record,v,mm\n${lines(12, (i) => [`2020-01-${10 + i}`, 2020, 1, Date.UTC(2020, 0, 10 + i) / 1000, 700 + i, noise(i), 1 + (i % 2)])}`,
      {
        times: ["2020-01-10", "2020-01-21"],
        v: noises(12),
        mm: noises(12).map((_, i) => 1 + (i % 2)),
      },
    ],
    "constant dates before the real one": [
      "realtime_start,valid,period,v\n2024-05-01,2024-05-01,2020-01,5\n2024-05-01,2024-05-01,2020-02,3\n2024-05-01,2024-05-01,2020-03,4\n",
      { times: ["2020-01", "2020-03"], v: [5, 3, 4] },
    ],
    "a constant date beside seconds": [
      "date,t,v\n2024-05-01,0.5,5\n2024-05-01,1,3\n2024-05-01,1.5,4\n",
      { times: ["0.5", "1.5"], v: [5, 3, 4] },
    ],
    "a duration next to the date": [
      "Date,Avg. Duration,n\n2020-01-01,00:02:40,5\n2020-01-02,00:02:50,3\n",
      { times: ["2020-01-01", "2020-01-02"], "Avg. Duration": [160, 170], n: [5, 3] },
    ],
    "times that are all there is to analyse": [
      "Date,Time\n2020-01-01,25:10\n2020-01-08,24:50\n2020-01-15,23:59\n",
      { times: ["2020-01-01", "2020-01-15"], Time: [1510, 1490, 1439] },
    ],
    "a total with no date": [
      "Day,Users\n3/13/22,5\n3/14/22,3\n3/15/22,4\n,12\n",
      { times: ["2022-03-13", "2022-03-15"], Users: [5, 3, 4] },
    ],
    "a second table under the same header": [
      `,v\n${lines(12, (i) => [199001 + i, noise(i)])}\nAnnual figures\n,v\n1990,7\n1991,8\n`,
      { times: ["199001", "199012"], v: noises(12) },
    ],
    "a title and the header again in the middle": [
      "year,v\n2001,5\n2002,3\n\nPage two\nyear,v\n2003,4\n",
      { times: ["2001", "2003"], v: [5, 3, 4] },
    ],
    "a row of units under its years": [
      "name,2001,2002,2003\n,-,-,-\na,5,3,4\n",
      { times: ["2001", "2003"], a: [5, 3, 4] },
    ],
    "shuffled years": [
      `TIME_PERIOD,v\n${lines(12, (i) => [2001 + ((i * 5) % 12), noise((i * 5) % 12)])}`,
      { times: ["2001", "2012"], v: noises(12) },
    ],
    "years and months with no names above them": [
      ";;Index\n2019;Dezember;5,5\n2020;Januar;3\n2020;Februar;4\n",
      { times: ["2019-12", "2020-02"], Index: [5.5, 3, 4] },
    ],
    "weeks of a named calendar": [
      "ISO year,ISO week,v\n2020,53,5\n2021,1,3\n2021,2,4\n",
      { times: ["2020-W53", "2021-W02"], v: [5, 3, 4] },
    ],
    "a duration called time": [
      "Date,Time,km\n2020-01-01,00:25:00,5\n2020-01-02,00:21:00,3\n2020-01-03,00:28:00,4\n",
      { times: ["2020-01-01", "2020-01-03"], Time: [1500, 1260, 1680], km: [5, 3, 4] },
    ],
    "a second time of day": [
      "date,start,end,n\n2020-01-01,09:00,17:10,5\n2020-01-02,09:30,16:40,3\n",
      { times: ["2020-01-01 09:00", "2020-01-02 09:30"], n: [5, 3] },
    ],
  }),
)("a table with %s is read rightly", (_, [text, expected]) => {
  expect(reading(text)).toEqual(expected);
});

test("a table is not rearranged if the options name its columns or its layout", () => {
  const text = "name,2001,2002,2003\na,5,3,4\nb,1,8,2\n";
  expect(columnsOf(text, { columns: ["2002"] })[2002]).toEqual([3, 8]);
  expect(columnsOf(text, { layout: "rows" })[2002]).toEqual([3, 8]);
  expect(columnsOf("name,w1,w2,w3\na,5,3,4\n", { layout: "columns" })).toEqual({ a: [5, 3, 4] });
});

test("words in the middle of a table whose time goes on are an error, and drop nothing", () => {
  const rows = (start) => lines(12, (i) => [2001 + start + i, noise(i)]);
  expect(() => parseSeries(`year,v\n${rows(0)}\nnew,meter\n${rows(12)}`)).toThrow("Line 15");
});

const stacking = (text, options) =>
  parseSeries(text, options).warnings.find(({ code }) => code === "stacked-groups")?.message;

test.each([
  [
    "in turn",
    `date,city,v\n${lines(30, (i) => [`2020-01-${10 + Math.floor(i / 3)}`, "abc"[i % 3], noise(i)])}`,
    "city",
  ],
  [
    "under numbers",
    `store,week,v\n${lines(30, (i) => [7 + Math.floor(i / 10), i % 10, noise(i)])}`,
    "store",
  ],
  [
    "with times of their own",
    `host,t,v\n${lines(30, (i) => ["abc"[Math.floor(i / 10)], (i % 10) + i / 100, noise(i)])}`,
    "host",
  ],
  [
    "at length",
    `host,t,v\n${lines(30_000, (i) => ["abc"[i % 3], Math.floor(i / 3), noise(i)])}`,
    "host",
  ],
  [
    "by two columns",
    `a,b,year,v\n${lines(40, (i) => ["xy"[i % 2], "pq"[(i >> 1) % 2], 2000 + (i >> 2), noise(i)])}`,
    "a,b",
  ],
])("series stacked %s are noticed", (_, text, names) => {
  expect(stacking(text)).toContain(`\`groupBy\` "${names}"`);
  expect(stacking(text, { groupBy: names.split(",") })).toBeUndefined();
});

test.each([
  ["labels of phases", `t,phase,v\n${lines(30, (i) => [i, "abc"[Math.floor(i / 10)], noise(i)])}`],
  [
    "a log of sales",
    `date,item,n\n${lines(60, (i) => [`2020-01-${10 + Math.floor(i / 6)}`, "abc"[(i * i) % 3], i % 11])}`,
  ],
  [
    "several runs a day",
    `date,commit,ms\n${lines(60, (i) => [`2020-01-${10 + Math.floor(i / 3)}`, `c${i}`, noise(i)])}`,
  ],
])("%s are one series", (_, text) => {
  expect(stacking(text)).toBeUndefined();
});

const T = [1_600_000_000, 1_600_000_060, 1_600_000_120];
const ISO = T.map((at) => new Date(at * 1000).toISOString().replace(".000", ""));
const V = [5, 3, 4];
const times = [ISO[0], ISO[2]];
const pairs = (values, scale = 1) => values.map((value, i) => [T[i] * scale, value]);
const PROMETHEUS = {
  status: "success",
  data: {
    resultType: "matrix",
    result: [
      { metric: { job: "api", pod: "a" }, values: pairs(["5", "3", "4"]).slice(1) },
      { metric: { job: "api", pod: "b" }, values: pairs(["1", "NaN", "2"]) },
    ],
  },
};

test.each(
  Object.entries({
    Prometheus: [PROMETHEUS, { times, a: [NaN, 3, 4], b: [1, NaN, 2] }],
    Graphite: [
      ["x", "y"].map((target, j) => ({
        target,
        datapoints: V.map((value, i) => [2e9 * j + value, T[i]]),
      })),
      { times, x: V, y: V.map((value) => 2e9 + value) },
    ],
    InfluxDB: [
      {
        results: [
          {
            statement_id: 0,
            series: [
              {
                name: "cpu",
                columns: ["time", "mean"],
                values: V.map((value, i) => [ISO[i], value]),
              },
            ],
          },
        ],
      },
      { times, mean: V },
    ],
    CloudWatch: [
      {
        MetricDataResults: [
          { Id: "m1", Label: "CPU", Timestamps: ISO.toReversed(), Values: V.toReversed() },
        ],
        Messages: [],
      },
      { times, Values: V },
    ],
    "a data frame of Grafana": [
      {
        results: {
          A: {
            frames: [
              {
                schema: { fields: [{ name: "Time" }, { name: "p99" }] },
                data: { values: [T.map((at) => at * 1000), V] },
              },
            ],
          },
        },
      },
      { times, p99: V },
    ],
    "pairs under several keys": [
      { prices: pairs(V, 1000), volumes: pairs([1, 8, 2], 1000) },
      { times, prices: V, volumes: [1, 8, 2] },
    ],
    "times above their values": [
      {
        chart: {
          result: [
            { meta: { ranges: ["1d", "5d"] }, timestamp: T, indicators: { quote: [{ close: V }] } },
          ],
          error: null,
        },
      },
      { times, close: V },
    ],
    "columns beside their units": [
      { latitude: 52.5, units: { time: "iso8601" }, hourly: { time: ISO, rain: V } },
      { times, rain: V },
    ],
    "details and then records": [
      [{ page: 1, total: 3 }, V.map((value, i) => ({ date: String(2003 - i), value }))],
      { times: ["2001", "2003"], value: V.toReversed() },
    ],
    "records keyed by date, beside details": [
      {
        "Meta Data": { "1. Symbol": "X" },
        Daily: Object.fromEntries(V.map((value, i) => [ISO[i], { close: String(value) }])),
      },
      { times, close: V },
    ],
    "buckets beside links": [
      {
        links: [{ rel: "next" }],
        aggregations: {
          perMinute: { buckets: V.map((value, i) => ({ key: T[i] * 1000, ms: { value } })) },
        },
      },
      { times, "ms.value": V },
    ],
    "pandas' index": [Object.fromEntries(V.map((v, i) => [T[i] * 1000, { v }])), { times, v: V }],
    "pandas' table": [
      {
        schema: { fields: [{ name: "n" }, { name: "v" }], primaryKey: ["n"] },
        data: V.map((v, i) => ({ n: [7, 2, 9][i], v })),
      },
      { times: [undefined, undefined], v: V },
    ],
    "pandas' split of a series before 1970": [
      { name: "v", index: [-172_800_000, -86_400_000, 0], data: V },
      { times: ["1969-12-30", "1970-01-01"], v: V },
    ],
  }),
)("JSON is read from %s", (_, [document, expected]) => {
  expect(reading(JSON.stringify(document))).toEqual(expected);
});

test("rows keyed by numbers keep the order of the file, and large integers their steps", () => {
  expect(columnsOf('{"v":{"7":5,"2":3,"9":4}}')).toEqual({ v: V });
  expect(columnsOf("[18014398509481985,18014398509481986]")).toEqual({ value: [0, 1] });
});

test("under groupBy, the series of a reply stand one below the other with their labels", () => {
  const { textColumns, columns } = parseSeries(JSON.stringify(PROMETHEUS), { groupBy: ["pod"] });
  expect(textColumns).toEqual([
    { name: "pod", levels: ["a", "b"], values: Float64Array.of(0, 0, 1, 1, 1) },
  ]);
  expect([...columns[0].values]).toEqual([3, 4, 1, NaN, 2]);
});

test("of two tables in JSON, the user chooses; and an API's error is passed on", () => {
  const text = JSON.stringify({ north: V.map((a) => ({ a })), south: V.map((b) => ({ b })) });
  expect(() => parseSeries(text)).toThrow('several tables ("north", "south")');
  expect(columnsOf(text, { sheet: "south" })).toEqual({ b: V });
  expect(() => parseSeries('{"status":"error","error":"bad query"}')).toThrow("bad query");
});

test("months and repetitions that tell the rows of one time apart are no series", () => {
  const text = (name) =>
    `year,${name},v\n${lines(48, (i) => [2000 + (i >> 2), (i % 4) + 1, noise(i)])}`;
  expect(stacking(text("month"), { columns: ["month", "v"] })).toBeUndefined();
  expect(stacking(text("replicate"))).toBeUndefined();
  expect(stacking(text("site"))).toContain('"site"');
});
