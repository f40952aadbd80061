// The selected coefficients and the forward error, from fit to fit.
import { Chart } from "./chart.js";
import { curves, curvesNote } from "./curves.js";
import { el, patch } from "./dom.js";
import { bySize } from "./fit.js";
import { counted, moment } from "./format.js";
import { card, empty } from "./parts.js";

/** Errors that span more than this ratio get a logarithmic axis. */
const WIDE_RANGE = 100;

export class HistoryCharts {
  #coefficients = new Chart("The selected coefficients over time");
  #errors = new Chart("The forward error over time");
  #coefficientNote = el("span", { class: "note" });
  #errorNote = el("span", { class: "note" });

  elements = [
    card("history", "Coefficients over time", this.#coefficientNote, this.#coefficients.element),
    card("forward", "Forward error", this.#errorNote, this.#errors.element),
  ];

  show(fit, history, scale, palette) {
    const points = history.toSorted((a, b) => a.published_at - b.published_at);
    const features = bySize(points, scale);
    const marks = changes(points);
    patch(
      this.#coefficientNote,
      [counted(points.length, "fit"), curvesNote(features)].filter(Boolean).join(" · "),
    );
    if (points.length < 2) {
      this.#coefficients.showInstead(empty("No history yet", "The lines begin with the next fit."));
    } else if (features.length === 0) {
      this.#coefficients.showInstead(
        empty("Every coefficient is 0", "None of these fits has selected a feature."),
      );
    } else {
      this.#coefficients.show({
        ...alongTime(points, marks),
        series: curves(points, features, scale, palette),
        named: true,
        stepped: true,
      });
    }
    this.#showErrors(
      fit,
      // A pinned fit was scored when it was first published.
      points.filter((point) => point.forward_error != null && !point.pinned),
      marks,
    );
  }

  close() {
    this.#coefficients.close();
    this.#errors.close();
  }

  #showErrors(fit, points, marks) {
    const name = fit.family === "gaussian" ? "mean squared error" : "mean deviance";
    patch(this.#errorNote, `${name} on new rows`);
    if (fit.family === "cox") {
      this.#errors.showInstead(
        empty("No forward error", "A Cox model's deviance depends on the number of rows scored."),
      );
      return;
    }
    if (points.length < 2) {
      this.#errors.showInstead(
        empty(
          "Too few scores yet",
          "Each fit is scored on the rows that come after it. The line begins with the second score.",
        ),
      );
      return;
    }
    const values = points.map((point) => point.forward_error);
    const least = Math.min(...values);
    const log = least > 1e-12 && Math.max(...values) > WIDE_RANGE * least;
    const series = [{ name, colour: "accent", values }];
    this.#errors.show({ ...alongTime(points, marks), series, log });
  }
}

/** Where the definition changed, or a pin began or ended. */
function changes(points) {
  return points.slice(1).flatMap((point, i) => {
    const before = points[i];
    const redefined = before.definition && point.definition !== before.definition;
    const [text, colour] =
      [
        point.pinned && [`pinned at ${point.version}`, "bad"],
        point.generation !== before.generation && ["rebuilt", "trial"],
        redefined && ["new settings", "trial"],
        before.pinned && ["unpinned", "muted"],
      ].find(Boolean) ?? [];
    return text ? [{ x: point.published_at, text, colour }] : [];
  });
}

/** The axis is the time at which subscribers got each fit. */
function alongTime(points, marks) {
  const xs = points.map((point) => point.published_at);
  return {
    xs,
    x: { time: true },
    marks: marks.filter(({ x }) => x >= xs[0] && x <= xs.at(-1)),
    title: (i) => `${moment(xs[i])} · version ${points[i].version} · ${counted(points[i].rows, "row")}`,
  };
}
