// The UI components that the pages share.
import { el } from "./dom.js";

export function card(id, title, controls, ...body) {
  const heading = typeof title === "string" ? el("h2", {}, title) : title;
  const head = el("div", { class: "row" }, heading, el("span", { class: "grow" }), controls);
  return el("section", { class: "card", id }, head, ...body);
}

/** An empty state: why there is nothing to show, and perhaps a command that would help. */
export function empty(title, text, command) {
  return el(
    "div",
    { class: "empty" },
    el("h3", {}, title),
    el("p", {}, text),
    command && el("code", {}, command),
  );
}

export function notice(tone, text) {
  return el("p", { class: `notice ${tone}` }, text);
}

export function tag(text) {
  return el("span", { class: "tag" }, text);
}

export function dot(colour) {
  return el("span", { class: `dot ${colour}` });
}

/** Headline figures, each [label, text, tone]. */
export function figures(items) {
  const figure = ([label, text, tone]) =>
    el("div", {}, el("dt", {}, label), el("dd", { class: tone }, text));
  return el("dl", { class: "figures" }, items.map(figure));
}

/** A table. A column is {title, kind, cell}, where cell gives an item's content. */
export function table(columns, items) {
  const head = columns.map((column) =>
    el("th", { class: column.kind, scope: "col" }, column.title),
  );
  const row = (item) =>
    el(
      "tr",
      {},
      columns.map((column) => el("td", { class: column.kind }, column.cell(item))),
    );
  return el("table", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, items.map(row)));
}

/** A drop-down list, from a map of values to their labels. */
export function choice(name, label, options) {
  const items = Object.entries(options).map(([value, text]) => el("option", { value }, text));
  return el("select", { name, "aria-label": label }, items);
}

export function searchBox(label) {
  return el("input", {
    type: "search",
    name: "search",
    placeholder: label,
    "aria-label": label,
    autocomplete: "off",
    maxlength: 200,
  });
}

export function matches(text, search) {
  return text.toLowerCase().includes(search.value.trim().toLowerCase());
}
