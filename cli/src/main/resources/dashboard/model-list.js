// The first page: a card for each model.
import { el, patch } from "./dom.js";
import { formula, modelFigures, modelTags, qualityFigures } from "./model-facts.js";
import { empty, figures, matches, searchBox } from "./parts.js";
import { link } from "./route.js";
import { firstWarning, verdict } from "./trust.js";

export class ModelList {
  #search = searchBox("Search models");
  #cards = el("div", {}, empty("Loading", "Asking the service for its models."));
  #service;

  constructor() {
    const head = el("div", { class: "row" }, el("h1", { class: "grow" }, "Models"), this.#search);
    this.element = el("div", { class: "stack", id: "models" }, head, this.#cards);
    this.#search.addEventListener("input", () => this.#service && this.update(this.#service));
  }

  update(service) {
    this.#service = service;
    const models = service.models.filter((model) =>
      matches(`${model.name} ${model.topic} ${model.formula}`, this.#search),
    );
    patch(
      this.#cards,
      models.length > 0
        ? el(
            "div",
            { class: "models" },
            models.map((model) => modelCard(model, service.now)),
          )
        : empty("No model matches", "The search looks at names, topics and formulas."),
      service.inactive.length > 0 &&
        el(
          "p",
          { class: "note inactive" },
          `Not running: ${service.inactive.map(({ name, state }) => `${name} (${state})`).join(", ")}`,
        ),
    );
  }

  close() {}
}

function modelCard(model, now) {
  return el(
    "a",
    { class: "card", href: link(model.name) },
    el("div", { class: "row" }, el("h2", { class: "grow" }, model.name), verdict(model)),
    el("div", { class: "row" }, modelTags(model)),
    formula(model),
    firstWarning(model),
    figures([...qualityFigures(model), ...modelFigures(model, now)]),
  );
}
