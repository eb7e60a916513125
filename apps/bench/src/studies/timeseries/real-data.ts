import path from "node:path";
import { timeLabel } from "@breakline/core";
import { readSeries } from "@breakline/io";
import { optimal } from "@breakline/search";
import {
  garch,
  varFused,
  varLowrankDp,
  varLowrankFixed,
  varLowrankRolling,
  varSurrogate,
  varTbss,
} from "@breakline/timeseries";
import type { Study } from "../../harness/study.js";

/** Li and Zhang analyse these rows of the bitcoin prices. */
const BITCOIN_ROWS = [599, 900];

export const studies: Study[] = [
  {
    name: "timeseries-real",
    summary: "The time series methods on weekly stock returns, an EEG and the price of bitcoin",
    replicates: 1,
    async run({ dataFolder }) {
      const [stocks, eeg, bitcoin] = await Promise.all(
        ["weekly_stocks", "eeg", "bitcoin"].map((name) =>
          readSeries(path.join(dataFolder, name, `${name}.csv`)),
        ),
      );
      const onStocks = [
        varTbss,
        varFused,
        varLowrankFixed,
        varLowrankRolling,
        varSurrogate,
        varLowrankDp,
      ];
      const prices = bitcoin.columns[0].values.subarray(...BITCOIN_ROWS);
      const volatility = optimal(prices, {
        cost: garch(),
        transform: "log-returns",
        penalty: "bic",
      });
      const rows = [
        ...onStocks.map((detector) => [
          "stocks",
          detector.id,
          detector(stocks).changePoints.join(", "),
        ]),
        ...[varTbss, varLowrankRolling].map((detector) => [
          "EEG",
          detector.id,
          detector(eeg).changePoints.join(", "),
        ]),
        [
          "EEG",
          "var-tbss, clustered",
          varTbss(eeg, { penalty: "clustered" }).changePoints.join(", "),
        ],
        [
          "bitcoin",
          "garch",
          volatility.changePoints
            .map((row) => timeLabel(bitcoin, BITCOIN_ROWS[0] + row))
            .join(", "),
        ],
      ];
      return [{ title: "Change points on real data", header: ["data", "method", "changes"], rows }];
    },
  },
];
