// A model's page: its groups or one of its fits, and the events that it has dropped.
import { read } from "./api.js";
import { el, patch } from "./dom.js";
import { FitView } from "./fit-view.js";
import { groupName } from "./format.js";
import { GroupList } from "./group-list.js";
import { formula, modelFigures, modelTags, qualityFigures, whyNoRow } from "./model-facts.js";
import { empty, figures } from "./parts.js";
import { eventCounts, Rejections } from "./rejections.js";
import { fitQuery, link } from "./route.js";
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
  #closed = false;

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
    const targets = listsGroups ? model.targets : await this.#targets(model);
    if (this.#closed) return;
    // Lists link to a multinomial fit as a whole, which opens at its first class.
    const named = this.#route.target ?? model.targets[0];
    const key = listsGroups
      ? null
      : { group: this.#route.group, target: named === model.targets[0] ? targets[0] : named };
    this.#showHeading(model, key, targets);
    this.#showTrust(model, service, key);
    // A rebuild can change the groups and targets, and any fit the classes.
    const shape = JSON.stringify([model.group_by, model.targets, key]);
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
    this.#closed = true;
    this.#view?.close();
  }

  /** The targets of this group's records. A multinomial fit has one for each of its classes. */
  async #targets(model) {
    if (model.family !== "multinomial") return model.targets;
    try {
      const [fit] = (await read(model.name, "fits", fitQuery({ group: this.#route.group }))).fits;
      return fit?.classes.map((level) => `${fit.target}=${level}`) ?? model.targets;
    } catch (error) {
      if (error.status === 400) return model.targets;
      throw error;
    }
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

  #showHeading(model, key, targets) {
    const name = [model.name, groupName(this.#route.group)].filter(Boolean).join(" · ");
    const isClass = targets !== model.targets;
    const tab = (target) =>
      el(
        "a",
        {
          class: "tag",
          href: link(model.name, { ...key, target }),
          "aria-current": target === key.target && "page",
        },
        isClass ? `class ${target.slice(model.targets[0].length + 1)}` : `target ${target}`,
      );
    const tabs = key && (isClass || targets.length > 1) && targets.map(tab);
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
