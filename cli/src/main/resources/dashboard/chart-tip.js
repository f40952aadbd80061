// The tooltip with the values under a chart's cursor.
import { el, patch } from "./dom.js";
import { number } from "./format.js";
import { dot } from "./parts.js";

const MAX_LINES = 8;
const GAP = "12px";

export function showTip(tip, plot, { xs, series, title }) {
  const { idx, left, top } = plot.cursor;
  tip.hidden = idx == null || idx >= xs.length || left < 0;
  if (tip.hidden) return;
  // With many lines, show those nearest to the cursor, so that a grey one can be named too.
  const distance = ({ values }) => Math.abs(plot.valToPos(values[idx], "y") - top);
  const lines = series
    .filter(({ values }) => values[idx] != null && (values[idx] !== 0 || series.length === 1))
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MAX_LINES)
    .sort((a, b) => b.values[idx] - a.values[idx]);
  const line = ({ name, colour, values }) =>
    el("p", {}, dot(colour), el("span", { class: "name" }, name), number(values[idx]));
  patch(tip, el("p", { class: "muted" }, title(idx)), lines.map(line));
  const width = plot.over.clientWidth;
  const leftward = left > width / 2;
  tip.style.left = leftward ? "auto" : `calc(${left}px + ${GAP})`;
  tip.style.right = leftward ? `calc(${width - left}px + ${GAP})` : "auto";
}
