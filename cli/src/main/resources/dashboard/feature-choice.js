// A searchable set of check boxes, one for each feature.
import { el, patch } from "./dom.js";
import { count } from "./format.js";
import { matches, searchBox } from "./parts.js";

const MAX_BOXES = 100;

export class FeatureChoice {
  #search = searchBox("Search features");
  #label = el("span", { class: "grow" });
  #boxes = el("div", { class: "choices", role: "group" });
  #features = [];
  #given = [];
  #chosen = new Set();
  #title;

  constructor(title) {
    this.#title = title;
    this.#boxes.setAttribute("aria-label", title);
    this.element = [el("div", { class: "row" }, this.#label, this.#search), this.#boxes];
    this.#search.addEventListener("input", () => this.#draw());
    this.#search.addEventListener(
      "keydown",
      (event) => event.key === "Enter" && event.preventDefault(),
    );
    this.#boxes.addEventListener("change", ({ target }) => {
      if (target.checked) this.#chosen.add(target.value);
      else this.#chosen.delete(target.value);
      this.#draw();
    });
  }

  offer(features) {
    this.#features = features;
    this.#draw();
  }

  /** Ticks these names alone. One that is a whole term, and so no feature, gets a box too. */
  choose(names) {
    this.#given = names.map(String);
    this.#chosen = new Set(this.#given);
    this.#draw();
  }

  chosen() {
    return [...this.#chosen];
  }

  #draw() {
    const names = [...new Set([...this.#given, ...this.#features])].filter((name) =>
      matches(name, this.#search),
    );
    const box = (name) =>
      el("label", {}, el("input", { type: "checkbox", name: "exclude", value: name }), name);
    const more = names.length - MAX_BOXES;
    patch(this.#label, this.#title, this.#chosen.size > 0 && ` (${count(this.#chosen.size)})`);
    patch(
      this.#boxes,
      names.slice(0, MAX_BOXES).map(box),
      more > 0 && el("span", { class: "note" }, `Search to see the other ${count(more)}.`),
      names.length === 0 && el("span", { class: "note" }, "No feature matches."),
    );
    for (const input of this.#boxes.querySelectorAll("input"))
      input.checked = this.#chosen.has(input.value);
  }
}
