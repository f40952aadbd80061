// What each method takes, as docs/models.md#fit-keys lists it.

const GRID = ["cd", "admm"];
const PENALISED = [...GRID, "lars"];

/** The methods of the keys that do not apply to all. */
const METHODS_OF_KEY = {
  lars_type: ["lars"],
  max_steps: ["lars"],
  updates: ["cd"],
  penalty: ["cd"],
  concavity: ["cd"],
  standardize_response: ["cd"],
  support_stability: ["admm"],
  lambda: GRID,
  nlambda: GRID,
  lambda_max: GRID,
  lambda_min: GRID,
  lambda_min_ratio: GRID,
  lower: GRID,
  upper: GRID,
  start: GRID,
  common_lambda: GRID,
  scale_response: PENALISED,
  penalty_factor: PENALISED,
  max_nonzero: PENALISED,
  max_entered: PENALISED,
  relax: PENALISED,
  max_iterations: [...GRID, "newton", "bfgs"],
};

export function methodsFor(family) {
  return family === "gaussian" ? [...PENALISED, "ols"] : [...GRID, "newton", "bfgs"];
}

export function takesAlpha(method) {
  return GRID.includes(method);
}

/**
 * The `set` of a what-if, each value as YAML text. The service refuses a key that the method does
 * not take, so such a key of the model's own goes back to its default.
 */
export function trialSettings(keys, method, alpha, exclude) {
  const set = {
    method,
    alpha: takesAlpha(method) ? alpha : null,
    exclude: exclude.length > 0 ? exclude : null,
  };
  for (const [key, methods] of Object.entries(METHODS_OF_KEY)) {
    if (key in keys && !methods.includes(method)) set[key] = null;
  }
  return Object.fromEntries(
    Object.entries(set).map(([key, value]) => [key, JSON.stringify(value)]),
  );
}
