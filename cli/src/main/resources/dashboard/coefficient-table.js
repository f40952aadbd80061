// The coefficients at one point of a path, from the largest effect to the smallest.
import { el, patch, svg } from "./dom.js";
import { bySize, coefficient, selectedPoint } from "./fit.js";
import { count, number, percent } from "./format.js";
import { card, dot, matches, searchBox, table } from "./parts.js";

const MAX_ROWS = 200;
const INTERCEPT = Symbol("intercept");

export class CoefficientTable {
  #search = searchBox("Search features");
  #slider = el("input", {
    type: "range",
    name: "point",
    class: "grow",
    min: 0,
    "aria-label": "Point of the path",
  });
  #back = el("button", { name: "selected" }, "Selected λ");
  #summary = el("p", { class: "note" });
  #table = el("div", { class: "scroll", tabindex: 0 });
  #view;

  constructor(onInspect) {
    const points = el("div", { class: "row" }, this.#slider, this.#back);
    this.element = card(
      "coefficients",
      "Coefficients",
      this.#search,
      points,
      this.#summary,
      this.#table,
    );
    this.#search.addEventListener("input", () => this.show(this.#view));
    this.#slider.addEventListener("input", () =>
      onInspect(this.#view.fit.path[this.#slider.valueAsNumber].lambda),
    );
    this.#back.addEventListener("click", () => onInspect(null));
  }

  show(view) {
    this.#view = view;
    const { fit, inspected, scale } = view;
    const point = fit.path[inspected];
    this.#slider.max = fit.path.length - 1;
    this.#slider.value = inspected;
    this.#slider.parentElement.hidden = fit.path.length === 1;
    this.#back.disabled = inspected === fit.selected;

    const active = bySize([point], scale);
    const features = [...new Set([...active, ...fit.features])].filter((feature) =>
      matches(feature, this.#search),
    );
    const rows = [
      ...(fit.family !== "cox" && matches("intercept", this.#search) ? [INTERCEPT] : []),
      ...features.slice(0, MAX_ROWS),
    ];
    const more = features.length - MAX_ROWS;
    patch(
      this.#summary,
      `λ ${number(point.lambda, 3)} · ${count(active.length)} non-zero · ${percent(point.deviance_explained)} explained`,
      !point.converged && el("span", { class: "bad" }, " · not converged"),
    );
    patch(
      this.#table,
      rows.length > 0
        ? table(columns(view, point, active[0]), rows)
        : el("p", { class: "note" }, "No feature matches."),
      more > 0 && el("p", { class: "note" }, `Search to see the other ${count(more)}.`),
    );
  }
}

function columns({ fit, scale, palette, rival }, point, largest) {
  const effect = (feature) => coefficient(point, feature) * scale(feature);
  const name = (row) =>
    row === INTERCEPT ? el("i", { class: "muted" }, "intercept") : [dot(palette.of(row)), row];
  const errors = new Map(Object.entries(point.std_errors ?? {}));
  const errorOf = (row) =>
    row === INTERCEPT ? point.intercept_inference?.std_error : errors.get(row);
  return [
    { title: "Feature", kind: "text", cell: name },
    { title: rival ? "What-if" : "Coefficient", kind: "number", cell: (row) => value(point, row) },
    fit.family === "cox" && {
      title: "Hazard ratio",
      kind: "number",
      cell: (row) => number(Math.exp(coefficient(point, row))),
    },
    point.std_errors && {
      title: "Std. error",
      kind: "number",
      cell: (row) => number(errorOf(row), 3),
    },
    point.relaxed && { title: "Relaxed", kind: "number", cell: (row) => value(point.relaxed, row) },
    rival && {
      title: "Published",
      kind: "number",
      cell: (row) => value(selectedPoint(rival), row),
    },
    {
      title: "Size",
      cell: (row) =>
        row !== INTERCEPT &&
        effect(row) !== 0 &&
        bar(effect(row) / Math.abs(effect(largest)), palette.of(row)),
    },
  ].filter(Boolean);
}

function value(point, row) {
  const x = row === INTERCEPT ? point.intercept : coefficient(point, row);
  return el("span", { class: x === 0 && "muted", title: String(x) }, number(x));
}

/** A bar from the middle, for a share between -1 and 1. */
function bar(share, colour) {
  const width = Math.max(Math.abs(share), 0.03);
  const box = {
    class: `bar ${colour}`,
    viewBox: "-1 0 2 1",
    preserveAspectRatio: "none",
    "aria-hidden": "true",
  };
  return svg("svg", box, svg("rect", { x: share < 0 ? -width : 0, width, height: 1 }));
}
