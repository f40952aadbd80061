// The lines of a chart of coefficients.
import { coefficient } from "./fit.js";
import { count } from "./format.js";
import { REST } from "./palette.js";

const MAX_CURVES = 100;

/** A line through these points for each of the first features, the coloured ones on top. */
export function curves(points, features, scale, palette) {
  const line = (name) => ({
    name,
    colour: palette.of(name),
    values: points.map((point) => coefficient(point, name) * scale(name)),
  });
  const lines = features.slice(0, MAX_CURVES).map(line);
  const coloured = lines
    .filter(({ colour }) => colour !== REST)
    .sort((a, b) => b.colour.localeCompare(a.colour));
  return [...lines.filter(({ colour }) => colour === REST), ...coloured];
}

/** Says so if some features have no line. */
export function curvesNote(features) {
  return (
    features.length > MAX_CURVES &&
    `the ${MAX_CURVES} largest of ${count(features.length)} features`
  );
}
