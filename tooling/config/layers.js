const contracts = ["core"];
const numerics = ["core-linalg", "core-stats", ...contracts];
const parts = ["search", "costs", "solvers"];
const families = ["regression", "timeseries", "bayes", "nonparametric", "graphs"];
const jobs = ["auto", "explain", "history"];
const edges = ["io", "report", "parallel"];

/** Any package's tests may import these. */
export const checking = ["evaluate", "detector-kit", "reference"];

/** The folders under packages/ that may use Node's own modules; the rest also run in a browser. */
export const nodeOnly = ["io/src/node", "parallel", "history"];

function each(folders, allowed) {
  return Object.fromEntries(folders.map((folder) => [folder, allowed]));
}

const layers = {
  core: [],
  "core-linalg": contracts,
  "core-stats": ["core-linalg", ...contracts],
  ...each([...checking, ...edges, ...parts], numerics),
  search: ["costs", ...numerics],
  auto: [...families, ...parts, ...numerics],
  ...each(["explain", "history"], ["auto", ...families, "survival", ...parts, ...numerics]),
  breakline: [...jobs, ...families, ...parts, ...numerics],
};

/** The folders that a package may import. A package not listed above is a detector family. */
export function allowedImports(folder) {
  return layers[folder] ?? [...parts, ...numerics];
}
