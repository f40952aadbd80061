// A model's groups. The service searches, sorts and pages them, so the browser holds one page.
import { read } from "./api.js";
import { el, patch } from "./dom.js";
import { age, count, counted, number, percent } from "./format.js";
import { card, choice, empty, notice, searchBox, table } from "./parts.js";
import { link } from "./route.js";

const PAGE = 25;
const TYPING_PAUSE = 150;

export class GroupList {
  #search = searchBox("Search groups");
  #sort = choice("sort", "Order", {
    key: "By name",
    rows: "By rows",
    age: "By age",
    error: "By forward error",
  });
  #table = el("div", { class: "scroll" });
  #range = el("span", { class: "note grow" });
  #previous = el("button", { name: "previous" }, "Previous");
  #next = el("button", { name: "next" }, "Next");
  #offset = 0;
  #request = 0;
  #typing;
  #model;
  #now;

  constructor() {
    const pager = el("div", { class: "row" }, this.#range, this.#previous, this.#next);
    this.element = card("groups", "Groups", [this.#search, this.#sort], this.#table, pager);
    this.#search.addEventListener("input", () => {
      clearTimeout(this.#typing);
      this.#typing = setTimeout(() => this.#turnTo(0), TYPING_PAUSE);
    });
    this.#sort.addEventListener("change", () => this.#turnTo(0));
    this.#previous.addEventListener("click", () => this.#turnTo(this.#offset - PAGE));
    this.#next.addEventListener("click", () => this.#turnTo(this.#offset + PAGE));
  }

  async update(model, now) {
    this.#model = model;
    this.#now = now;
    await this.#load();
    return true;
  }

  close() {
    clearTimeout(this.#typing);
  }

  #turnTo(offset) {
    this.#offset = Math.max(0, offset);
    this.#load().catch((error) => patch(this.#table, notice("bad", error.message)));
  }

  async #load() {
    const request = ++this.#request;
    const query = {
      q: this.#search.value.trim(),
      sort: this.#sort.value,
      offset: this.#offset,
      limit: PAGE,
    };
    const { total, fits } = await read(this.#model.name, "fits", query);
    if (request !== this.#request) return;
    if (fits.length === 0 && this.#offset > 0) {
      // So many groups have expired that this page is past the end.
      this.#turnTo(Math.min(this.#offset - PAGE, PAGE * Math.floor((total - 1) / PAGE)));
      return;
    }
    const end = this.#offset + fits.length;
    patch(
      this.#table,
      total > 0
        ? table(this.#columns(), fits)
        : empty("No group matches", "The search looks for this text in each group's values."),
    );
    patch(this.#range, total > 0 && `${count(this.#offset + 1)}–${count(end)} of ${count(total)}`);
    this.#previous.disabled = this.#offset === 0;
    this.#next.disabled = end >= total;
  }

  #columns() {
    const { name, group_by, targets } = this.#model;
    return [
      ...group_by.map((field) => ({
        title: field,
        kind: "text",
        cell: (fit) => el("a", { href: link(name, fit) }, fit.group[field]),
      })),
      targets.length > 1 && { title: "Target", cell: (fit) => fit.target },
      { title: "Rows", kind: "number", cell: (fit) => count(fit.rows) },
      { title: "Age", kind: "number", cell: (fit) => age(fit.fitted_at, this.#now) },
      { title: "Explained", kind: "number", cell: (fit) => percent(fit.deviance_explained) },
      { title: "Forward error", kind: "number", cell: (fit) => number(fit.forward_error) },
      { title: "Version", kind: "number", cell: (fit) => count(fit.version) },
      { title: "State", cell: state },
    ].filter(Boolean);
  }
}

function state({ pinned, warnings }) {
  if (pinned) return el("span", { class: "bad" }, "pinned");
  return warnings > 0 ? el("span", { class: "warn" }, counted(warnings, "warning")) : "live";
}
