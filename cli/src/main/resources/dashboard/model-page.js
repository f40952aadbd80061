// A model's page: its groups or one of its fits, and the events that it has dropped.
import { el, patch } from "./dom.js";
import { FitView } from "./fit-view.js";
import { groupName } from "./format.js";
import { GroupList } from "./group-list.js";
import { formula, modelFigures, modelTags, qualityFigures, whyNoRow } from "./model-facts.js";
import { empty, figures } from "./parts.js";
import { eventCounts, Rejections } from "./rejections.js";
import { link } from "./route.js";
import { notices, pins, rowSpan, verdict } from "./trust.js";

export class ModelPage {
  #heading = el("div", { class: "stack heading" });
  #warnings = el("div", { class: "stack", id: "event-warnings", hidden: true });
  #pins = el("section", { class: "card", id: "pins", hidden: true });
  #figures = el("section", { class: "card", id: "figures", hidden: true });
  #absence = el(
    "section",
    { class: "card", id: "absence" },
    empty("Loading", "Asking the service for this model."),
  );
  #body = el("div", { class: "stack" });
  #events = el("section", { class: "card", id: "events", hidden: true });
  #rejections = new Rejections();
  #route;
  #view;
  #shape;

  constructor(route) {
    this.#route = route;
    this.element = el(
      "div",
      { class: "stack" },
      this.#heading,
      this.#pins,
      this.#warnings,
      this.#figures,
      this.#absence,
      this.#body,
      this.#events,
      this.#rejections.element,
    );
  }

  async update(service) {
    const model = service.models.find(({ name }) => name === this.#route.model);
    if (!model) {
      this.#figures.hidden = this.#rejections.element.hidden = true;
      this.#pins.hidden = this.#warnings.hidden = this.#events.hidden = true;
      this.#showAbsence(
        empty("No such model", `${service.application} has no model named ${this.#route.model}.`),
      );
      return;
    }
    const listsGroups = model.group_by.length > 0 && !groupName(this.#route.group);
    const key = listsGroups
      ? null
      : { group: this.#route.group, target: this.#route.target ?? model.targets[0] };
    this.#showHeading(model, key);
    this.#showTrust(model, service, key);
    // A rebuild can change the groups and targets.
    const shape = JSON.stringify([model.group_by, model.targets]);
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#view?.close();
      this.#view = key ? new FitView(key) : new GroupList();
      this.#body.replaceChildren(this.#view.element);
    }
    const [found] = await Promise.all([
      this.#updateView(model, service),
      this.#rejections.update(model, service.now),
    ]);
    this.#showAbsence(found ? null : whyNoFit(model, service));
    const fit = found && key ? this.#view : null;
    patch(
      this.#figures,
      figures([
        ...modelFigures(model, service.now, fit?.published),
        ...(fit?.figures() ?? qualityFigures(model)),
      ]),
      el("p", { class: "note", id: "span" }, rowSpan(model, fit?.published)),
    );
    this.#figures.hidden = false;
  }

  close() {
    this.#view?.close();
  }

  /** Says whether the view has something to show. */
  async #updateView(model, service) {
    if (model.fits === 0) return false;
    // The service holds the list of groups, but reads a fit from Kafka.
    if (!service.kafka && this.#view instanceof FitView) return Boolean(this.#view.published);
    try {
      return await this.#view.update(model, service.now);
    } catch (error) {
      if (error.status === 503 && !service.caught_up) return false;
      throw error;
    }
  }

  #showHeading(model, key) {
    const name = [model.name, groupName(this.#route.group)].filter(Boolean).join(" · ");
    const tab = (target) =>
      el(
        "a",
        {
          class: "tag",
          href: link(model.name, { ...key, target }),
          "aria-current": target === key.target && "page",
        },
        `target ${target}`,
      );
    const tabs = key && model.targets.length > 1 && model.targets.map(tab);
    patch(
      this.#heading,
      el("div", { class: "row" }, el("h1", {}, name), verdict(model), modelTags(model), tabs),
      formula(model),
    );
  }

  #showTrust(model, service, key) {
    patch(this.#pins, model.pinned > 0 && pins(model, service.application, service.now));
    this.#pins.hidden = model.pinned === 0;
    const shown = notices(model, Boolean(key));
    patch(this.#warnings, shown);
    this.#warnings.hidden = shown.length === 0;
    patch(this.#events, eventCounts(model.events));
    this.#events.hidden = false;
  }

  #showAbsence(reason) {
    patch(this.#absence, reason);
    this.#absence.hidden = !reason;
    this.#body.hidden = Boolean(reason);
  }
}

function whyNoFit(model, service) {
  if (!service.kafka)
    return empty("Waiting for Kafka", "Fits are read from Kafka, which does not answer.");
  if (!service.caught_up)
    return empty("Reading fits", "This instance is still reading what has been published.");
  if (model.fits > 0)
    return empty(
      "No such fit",
      "Nothing is published for this group and target. A group may have too few rows, or have expired.",
    );
  if (model.state === "catching_up")
    return empty("Catching up", `It publishes once it has read the topic ${model.topic}.`);
  const reason = whyNoRow(model);
  if (reason)
    return empty(reason, `No event of the topic ${model.topic} has given a row. They are counted below.`);
  return empty(
    "No fit yet",
    `The first appears here once the service has read enough usable events from the topic ${model.topic}.`,
    `gramstream send ${model.topic} FILE`,
  );
}
