// Reads a path record.

/** A feature's coefficient at a point. Features can have any name, such as "constructor". */
export function coefficient(point, feature) {
  return Object.hasOwn(point.coefficients, feature) ? point.coefficients[feature] : 0;
}

export function selectedPoint(fit) {
  return fit.path[fit.selected];
}

/** The factor that standardises a coefficient, to its effect per standard deviation. */
export function deviations(fit) {
  const lengths = new Map(fit.features.map((feature, j) => [feature, fit.feature_lengths?.[j]]));
  return (feature) =>
    lengths.has(feature) && fit.feature_lengths ? lengths.get(feature) / Math.sqrt(fit.weight) : 1;
}

/** The features that are not 0 at some of these points, from the largest to the smallest. */
export function bySize(points, scale) {
  const peaks = new Map();
  for (const point of points) {
    for (const [feature, value] of Object.entries(point.coefficients)) {
      peaks.set(feature, Math.max(peaks.get(feature) ?? 0, Math.abs(value * scale(feature))));
    }
  }
  return [...peaks].sort((a, b) => b[1] - a[1]).map(([feature]) => feature);
}

/** The features of the selected point by size, then the others that ever enter the path. */
export function ranked(fit, scale) {
  return [...new Set([...bySize([selectedPoint(fit)], scale), ...bySize(fit.path, scale)])];
}

/** The index of the point nearest to a λ. */
export function nearest(fit, lambda) {
  const distances = fit.path.map((point) => Math.abs(point.lambda - lambda));
  return distances.reduce((best, distance, i) => (distance < distances[best] ? i : best), 0);
}
