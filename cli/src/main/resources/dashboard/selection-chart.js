// The cross-validation curve, or an information criterion for a model without folds.
import { Chart } from "./chart.js";
import { el, patch } from "./dom.js";
import { alongLambda } from "./lambda-axis.js";
import { card, empty } from "./parts.js";

const CRITERIA = { bic: "BIC", aic: "AIC", cp: "Mallows's Cp" };

export class SelectionChart {
  #chart = new Chart("The error or information criterion against λ");
  #title = el("h2");
  #note = el("span", { class: "note" });
  #onInspect;

  constructor(onInspect) {
    this.#onInspect = onInspect;
    this.element = card("selection", this.#title, this.#note, this.#chart.element);
  }

  show(view) {
    const { points, mark, drawing } = alongLambda(view, this.#onInspect);
    const validated = points.some((point) => point.cv_error != null);
    const key = validated ? "cv_error" : Object.hasOwn(CRITERIA, view.select) ? view.select : "bic";
    const name = validated ? "Cross-validation error" : CRITERIA[key];
    const known = points.filter((point) => point[key] != null);
    patch(this.#title, name);
    patch(this.#note, validated ? "± 1 standard error" : "set folds to cross-validate");
    if (known.length < 2) {
      const reason =
        points.length === 1 ? "The fit has one point." : "This figure is undefined on these rows.";
      this.#chart.showInstead(empty("No curve", reason));
      return;
    }
    const least = known.reduce((best, point) => (point[key] < best[key] ? point : best));
    if (view.fit.extensions?.effective_rows && least !== view.fit.path[view.fit.selected]) {
      patch(this.#note, "the extended BIC selects another point");
    }
    const edge = (sign) =>
      points.map(({ cv_error, cv_se }) =>
        cv_error == null ? null : cv_error + sign * (cv_se ?? 0),
      );
    this.#chart.show({
      ...drawing,
      marks: [...drawing.marks, mark(least, "least at", "muted")],
      series: [{ name, colour: "accent", values: points.map((point) => point[key] ?? null) }],
      band: validated ? { low: edge(-1), high: edge(1) } : null,
    });
  }

  close() {
    this.#chart.close();
  }
}
