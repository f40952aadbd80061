// A model's recent dead letters: the events that it has rejected, and why.
import { read } from "./api.js";
import { el, patch } from "./dom.js";
import { age, count, moment, shortened } from "./format.js";
import { card, empty, table } from "./parts.js";

const NONE = { total: 0, recent: [] };

export class Rejections {
  #note = el("span", { class: "note" });
  #table = el("div", { class: "scroll" });

  constructor() {
    this.element = card("rejections", "Recent rejections", this.#note, this.#table);
    this.element.hidden = true;
  }

  async update(model, now) {
    const { total, recent } = model.rejected > 0 ? await read(model.name, "rejections") : NONE;
    const columns = [
      { title: "Age", cell: ({ time }) => el("span", { title: moment(time) }, age(time, now)) },
      { title: "Cause", kind: "text", cell: ({ cause }) => cause },
      {
        title: "Event",
        kind: "text",
        cell: ({ value }) =>
          el("code", { class: "muted", title: value }, shortened(value ?? "", 160)),
      },
      { title: "Partition", kind: "number", cell: ({ partition }) => String(partition) },
      { title: "Offset", kind: "number", cell: ({ offset }) => String(offset) },
    ];
    patch(
      this.#note,
      recent.length > 0 && `${count(recent.length)} of ${count(total)} in the last 24 hours`,
    );
    patch(
      this.#table,
      recent.length > 0
        ? table(columns, recent)
        : empty(
            "No rejected events in 24 hours",
            "An event that the model cannot use appears here with its cause.",
          ),
    );
    this.element.hidden = false;
  }
}
