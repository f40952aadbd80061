// One group and target of a model: follows its fits, and hands them to the charts and the table.
import { read } from "./api.js";
import { CoefficientTable } from "./coefficient-table.js";
import { el, patch } from "./dom.js";
import { deviations, nearest, ranked, selectedPoint } from "./fit.js";
import { count, number, percent } from "./format.js";
import { HistoryCharts } from "./history-charts.js";
import { Palette } from "./palette.js";
import { choice, notice } from "./parts.js";
import { PathChart } from "./path-chart.js";
import { fitQuery } from "./route.js";
import { SelectionChart } from "./selection-chart.js";
import { WhatIf } from "./what-if.js";

export class FitView {
  /** The path record of the version that is served. */
  published;

  #key;
  #stamp;
  #select;
  #modelWarnings = [];
  #points = [];
  #trial = null;
  #inspectedLambda = null;
  #closed = false;
  #palette = new Palette();
  #scale = choice("scale", "Scale of the coefficients", {
    deviation: "Per standard deviation",
    data: "In the data's units",
  });
  #notices = el("div", { class: "stack" });
  #path = new PathChart(this.#scale, (lambda) => this.#inspect(lambda));
  #selection = new SelectionChart((lambda) => this.#inspect(lambda));
  #table = new CoefficientTable((lambda) => this.#inspect(lambda));
  #history = new HistoryCharts();
  #whatIf = new WhatIf((trial) => {
    this.#trial = trial;
    this.#inspect(null);
  });

  constructor(key) {
    this.#key = key;
    const cards = [this.#path, this.#table, this.#selection, this.#whatIf].map(
      (part) => part.element,
    );
    this.element = el(
      "div",
      { class: "stack" },
      this.#notices,
      el("div", { class: "fit" }, cards, this.#history.elements),
    );
    this.#scale.addEventListener("change", () => this.#draw());
  }

  /** Says whether there is such a fit. A path can be megabytes, so only a new one is fetched. */
  async update(model) {
    this.#modelWarnings = model.events?.warnings ?? [];
    if (this.published) this.#drawNotices();
    const part = (name) => read(model.name, name, fitQuery(this.#key));
    try {
      const { version, fitted_at, extensions } = await part("coefficients");
      const stamp = `${version} ${fitted_at} ${extensions?.pin}`;
      if (stamp === this.#stamp) return true;
      const [path, history] = await Promise.all([part("path"), part("history")]);
      this.#stamp = stamp;
      this.published = path;
      this.#points = history.points;
    } catch (error) {
      if (error.status === 404 || error.status === 400) return false;
      throw error;
    }
    this.#select = model.fit.select;
    this.#whatIf.update(model, this.published);
    this.#draw();
    return true;
  }

  figures() {
    const fit = this.published;
    const point = selectedPoint(fit);
    return [
      ["Selected λ", number(point.lambda, 3)],
      [
        "Non-zero",
        `${count(Object.keys(point.coefficients).length)} of ${count(fit.features.length)}`,
      ],
      ["Explained", percent(point.deviance_explained)],
      ["Forward error", number(fit.forward_error), fit.extensions?.jump && "bad"],
      ["Version", count(fit.version), fit.extensions?.pin && "bad"],
    ];
  }

  close() {
    this.#closed = true;
    [this.#path, this.#selection, this.#history].forEach((part) => part.close());
  }

  #inspect(lambda) {
    this.#inspectedLambda = lambda;
    this.#draw();
  }

  /** Leaves out the warnings that the page has above, with newer figures. */
  #drawNotices() {
    const gist = (warning) => warning.replace(/[\d,]+ |s\b|; the commonest cause: .*/g, "");
    const above = new Set(this.#modelWarnings.map(gist));
    const own = (this.#trial ?? this.published).warnings.filter((each) => !above.has(gist(each)));
    patch(
      this.#notices,
      own.map((warning) => notice("warn", warning)),
    );
  }

  #draw() {
    if (this.#closed) return;
    const published = this.published;
    const fit = this.#trial ?? published;
    const scaleOf = (record) => (this.#scale.value === "deviation" ? deviations(record) : () => 1);
    const scale = scaleOf(fit);
    const features = ranked(fit, scale);
    this.#palette = this.#palette.following(ranked(published, scaleOf(published)));
    const inspected =
      this.#inspectedLambda == null ? fit.selected : nearest(fit, this.#inspectedLambda);
    const view = {
      fit,
      features,
      scale,
      inspected,
      palette: this.#palette.following(features),
      rival: this.#trial && published,
      select: this.#select,
    };

    this.element.classList.toggle("trying", Boolean(this.#trial));
    this.#drawNotices();
    this.#path.show(view);
    this.#selection.show(view);
    this.#table.show(view);
    this.#history.show(published, this.#points, scaleOf(published), this.#palette);
  }
}
