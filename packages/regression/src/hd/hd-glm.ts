import { CONTRACT_VERSION, defineDetector, option, originalRow } from "@breakline/core";
import type { ResolvedOptions, Series } from "@breakline/core";
import { mean, median } from "@breakline/core-stats";
import { Glm, logisticFamily, poissonFamily, probitFamily } from "@breakline/solvers/internal";
import { supportOf } from "@breakline/solvers/internal";
import { pearsonDispersion } from "../costs/glm-model.js";
import { equalBlocks } from "../design/blocks.js";
import { Design } from "../design/design.js";
import { poissonResiduals } from "../design/deviance.js";
import { inOrder } from "../design/order.js";
import { isBinary, singleResponse, UNSCALED } from "../design/response.js";
import { detectSparse, type SparseDetails } from "./detect.js";
import type { SparseFamily } from "./family.js";
import { glmLasso } from "./glm-lasso.js";
import { sparseOptions } from "./options.js";
import type { RegressionFit } from "../design/fit.js";

const hdGlmOptions = {
  family: option.choice({
    description:
      "The regression in each segment. By default, logistic for a response of 0 and 1, and otherwise poisson.",
    choices: ["logistic", "probit", "poisson"],
  }),
  ...sparseOptions,
  calibrate: option.boolean({
    description:
      "Whether the price of a change is raised to what chance gains on shuffled rows. It is, except under the paper preset.",
    advanced: true,
  }),
};

type Options = ResolvedOptions<typeof hdGlmOptions>;
type FamilyName = NonNullable<Options["family"]>;

const LOSSES = { logistic: logisticFamily, probit: probitFamily, poisson: poissonFamily };
const PILOT_PARTS = 4;
const DISPERSION_ROUNDS = 3;
const PROBIT_SLOPE = 1.6;

/** The penalty beside the mean loss of a segment of this length. */
function penaltyRate(length: number, covariates: number): number {
  const complexity = Math.log(2 * Math.max(1, covariates)) / length;
  return 0.2 * (Math.sqrt(2 * complexity) + complexity);
}

/** The sd of a row's gradient, over that of a fair coin under the logistic loss. */
function gradientSize(family: FamilyName, response: Float64Array, dispersion: number): number {
  const average = (mean(response) * response.length + 0.5) / (response.length + 1);
  if (family === "poisson") return 2 * Math.sqrt(dispersion * average);
  return 2 * Math.sqrt(average * (1 - average)) * (family === "probit" ? PROBIT_SLOPE : 1);
}

/** The median Pearson dispersion of lasso fits to four parts, and at least 1. */
function pilotDispersion(
  design: Design,
  response: Float64Array,
  rate: (length: number) => number,
): number {
  const glm = new Glm(design.covariates, response, poissonFamily);
  let dispersion = 1;
  for (let round = 0; round < DISPERSION_ROUNDS; round++) {
    const size = gradientSize("poisson", response, dispersion);
    // Twice the usual penalty keeps out the noise covariates that would hide overdispersion.
    const model = glmLasso({
      glm,
      design,
      response,
      dispersion,
      penaltyFor: (length) => 2 * size * length * rate(length),
    });
    const parts = equalBlocks(response.length, PILOT_PARTS, 20).map(([start, end]) => {
      const coefficients = new Float64Array(glm.size);
      model.fit(start, end, coefficients);
      return pearsonDispersion(glm, start, end, supportOf(coefficients).length);
    });
    dispersion = Math.max(1, median(parts));
  }
  glm.release();
  return dispersion;
}

function glmFamily(series: Series, family: FamilyName, options: Options): SparseFamily {
  const { rows } = series;
  const isPaper = options.preset === "paper";
  const { intercept = !isPaper, standardise = !isPaper } = options;
  const {
    minSize = isPaper ? Math.max(2, Math.ceil(rows / 5)) : Math.max(20, Math.ceil(rows / 10)),
  } = options;
  const { values } = singleResponse("hd-glm", series, family);
  const design = new Design(series, { intercept, standardise });
  const rate = (length: number): number => penaltyRate(length, series.columns.length);
  const dispersion = family === "poisson" && !isPaper ? pilotDispersion(design, values, rate) : 1;
  const size = isPaper ? 1 : gradientSize(family, values, dispersion);
  return {
    design,
    response: { ...UNSCALED, values },
    loss: LOSSES[family],
    minSize,
    price: (length) => 2 * (isPaper ? minSize : rows / 4) * rate(length),
    calibrates: options.calibrate ?? !isPaper,
    shrinkages: [2, 1.5, 1, 0.75, 0.5],
    estimates: family === "poisson" ? { dispersion } : {},
    open(covariates, response) {
      const glm = new Glm(covariates, response, LOSSES[family]);
      const parts = {
        glm,
        design: { covariates, hasIntercept: design.hasIntercept },
        response,
        dispersion,
      };
      return {
        withShrinkage: (shrinkage) =>
          glmLasso({ ...parts, penaltyFor: (length) => shrinkage * size * length * rate(length) }),
        release: glm.release,
      };
    },
  };
}

/**
 * Changes in a sparse logistic, probit or Poisson regression.
 *
 * @example
 * const random = createRandom(1);
 * const x = random.normals(100);
 * const y = x.map((value, row) => Number((row < 60 ? 9 : -9) * value > random.normal()));
 * hdGlm({ x, y }, { response: "y" }).changePoints; // => [ 60 ]
 */
export const hdGlm = defineDetector<typeof hdGlmOptions, SparseDetails, RegressionFit>({
  contractVersion: CONTRACT_VERSION,
  id: "hd-glm",
  summary: "A few changes in a sparse logistic, probit or Poisson regression with many covariates",
  citation:
    'Wang, Liu, Zhang and Liu, "Efficient multiple change point detection for high-dimensional generalized linear models"',
  input: {
    response: "required",
    constantColumns: true,
    maxRows: 100_000,
    instead: "The method segd takes twice as many, with few covariates.",
  },
  options: hdGlmOptions,
  run(series, options, context) {
    const { family = isBinary(singleResponse("hd-glm", series)) ? "logistic" : "poisson" } =
      options;
    const findings = inOrder(series, options.orderBy, context, (sorted, canBreak) => {
      const found = detectSparse("hd-glm", glmFamily(sorted, family, options), options, {
        canBreak,
        context,
        userRow: (row) => originalRow(series, row),
      });
      return { ...found, residuals: family === "poisson" ? poissonResiduals(sorted, found) : [] };
    });
    return { ...findings, chosen: { ...findings.chosen, family } };
  },
});
