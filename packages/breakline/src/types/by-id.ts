// The catalogue as the compiler sees it. A test holds the two together.
import type * as auto from "@breakline/auto";
import type * as bayes from "@breakline/bayes";
import type * as costs from "@breakline/costs";
import type * as graphs from "@breakline/graphs";
import type * as nonparametric from "@breakline/nonparametric";
import type * as regression from "@breakline/regression";
import type * as search from "@breakline/search";
import type * as timeseries from "@breakline/timeseries";

/** The methods that `detect` knows by id. */
export interface Methods {
  auto: typeof auto.auto;
  optimal: typeof search.optimal;
  pelt: typeof search.optimal;
  binseg: typeof search.binseg;
  wbs: typeof search.wbs;
  seeded: typeof search.seeded;
  "bottom-up": typeof search.bottomUp;
  window: typeof search.slidingWindow;
  mid: typeof search.mid;
  cpop: typeof search.cpop;
  capa: typeof search.capa;
  "e-divisive": typeof nonparametric.eDivisive;
  "e-agglo": typeof nonparametric.eAgglo;
  cp3o: typeof nonparametric.cp3o;
  changeforest: typeof nonparametric.changeforest;
  "depth-rank": typeof nonparametric.depthRank;
  clasp: typeof nonparametric.clasp;
  segd: typeof regression.segd;
  "hd-lasso": typeof regression.hdLasso;
  "hd-glm": typeof regression.hdGlm;
  tbfl: typeof regression.tbfl;
  amp: typeof regression.amp;
  "solo-cp": typeof bayes.soloCp;
  "basad-cp": typeof bayes.basadCp;
  prisca: typeof bayes.prisca;
  "tv-hmm": typeof bayes.tvHmm;
  "tv-hmm-mmd": typeof bayes.tvHmmMmd;
  nose: typeof bayes.nose;
  sbpcpm: typeof bayes.sbpcpm;
  "var-tbss": typeof timeseries.varTbss;
  "var-fused": typeof timeseries.varFused;
  "var-lowrank-fixed": typeof timeseries.varLowrankFixed;
  "var-lowrank-rolling": typeof timeseries.varLowrankRolling;
  "var-lowrank-dp": typeof timeseries.varLowrankDp;
  "var-surrogate": typeof timeseries.varSurrogate;
  "tar-dp": typeof timeseries.tarDp;
  "tar-fused-lasso": typeof timeseries.tarFusedLasso;
  ddl: typeof timeseries.ddl;
  "dynamic-ggm": typeof graphs.dynamicGgm;
  "vb-tvgm": typeof graphs.vbTvgm;
  netcp: typeof graphs.netcp;
  "bayes-watch": typeof graphs.bayesWatch;
}

/** The costs that `detect` and `path` know by id. */
export interface Costs {
  linear: typeof regression.linear;
  logistic: typeof regression.logistic;
  "poisson-regression": typeof regression.poissonRegression;
  huber: typeof regression.huber;
  lasso: typeof regression.lasso;
  ar: typeof timeseries.ar;
  var: typeof timeseries.vectorAr;
  arma: typeof timeseries.arma;
  garch: typeof timeseries.garch;
  mean: typeof costs.mean;
  variance: typeof costs.variance;
  "mean-variance": typeof costs.meanVariance;
  trend: typeof costs.trend;
  l2: typeof costs.l2;
  l1: typeof costs.l1;
  biweight: typeof costs.biweight;
  poisson: typeof costs.poisson;
  "negative-binomial": typeof costs.negativeBinomial;
  bernoulli: typeof costs.bernoulli;
  binomial: typeof costs.binomial;
  exponential: typeof costs.exponential;
  gamma: typeof costs.gamma;
  rank: typeof costs.rank;
  rbf: typeof costs.rbf;
  cosine: typeof costs.cosine;
  empirical: typeof costs.empirical;
}

/** The monitors that `watch` knows by id. */
export interface Monitors {
  adaptive: typeof timeseries.adaptive;
  focus: typeof search.focus;
  bocpd: typeof bayes.bocpd;
}
