// The what-if form, which refits with other settings. The result is not published.
import { refit } from "./api.js";
import { el, patch } from "./dom.js";
import { FeatureChoice } from "./feature-choice.js";
import { count } from "./format.js";
import { methodsFor, takesAlpha, trialSettings } from "./methods.js";
import { card, choice, notice } from "./parts.js";

export class WhatIf {
  #method = choice("method", "Method", {});
  #alpha = el("input", {
    type: "number",
    name: "alpha",
    min: 0,
    max: 1,
    step: "any",
    required: true,
  });
  #leftOut = new FeatureChoice("Leave out");
  #submit = el("button", { class: "primary", name: "refit" }, "Refit");
  #reset = el("button", { type: "button", name: "published", disabled: true }, "Back to published");
  #outcome = el("div", { class: "stack", role: "status" });
  #onTrial;
  #model;
  #fit;

  /** onTrial is called with the path of each what-if, and with null when the user dismisses it. */
  constructor(onTrial) {
    this.#onTrial = onTrial;
    const alpha = el(
      "label",
      { title: "1 is the lasso, and 0 is ridge regression" },
      "Alpha",
      this.#alpha,
    );
    const form = el(
      "form",
      { class: "stack" },
      el("div", { class: "row" }, el("label", {}, "Method", this.#method), alpha),
      this.#leftOut.element,
      el("div", { class: "row" }, this.#submit, this.#reset),
      this.#outcome,
    );
    this.element = card(
      "what-if",
      "What if",
      el("span", { class: "note" }, "nothing is published"),
      form,
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#run();
    });
    this.#method.addEventListener("change", () => this.#suitMethod());
    this.#reset.addEventListener("click", () => {
      this.#restore();
      onTrial(null);
    });
  }

  update(model, fit) {
    const first = !this.#model;
    this.#model = model;
    this.#fit = fit;
    this.#leftOut.offer(fit.features);
    if (first) this.#restore();
  }

  #restore() {
    const { family, fit: keys } = this.#model;
    const methods = new Set([...methodsFor(family), this.#fit.method]);
    patch(
      this.#method,
      [...methods].map((method) => el("option", { value: method }, method)),
    );
    this.#method.value = this.#fit.method;
    this.#alpha.value = keys.alpha ?? 1;
    this.#leftOut.choose([keys.exclude ?? []].flat());
    this.#reset.disabled = true;
    this.#suitMethod();
    patch(this.#outcome);
  }

  #suitMethod() {
    this.#alpha.disabled = this.#alpha.parentElement.hidden = !takesAlpha(this.#method.value);
  }

  async #run() {
    const { group, target } = this.#fit;
    const set = trialSettings(
      this.#model.fit,
      this.#method.value,
      this.#alpha.valueAsNumber,
      this.#leftOut.chosen(),
    );
    this.#submit.disabled = this.#reset.disabled = true;
    patch(this.#outcome, notice("muted", "Fitting…"));
    let trial = null;
    try {
      const { fits, errors } = await refit(this.#model.name, group, set);
      trial = fits.find((fit) => fit.target === target) ?? null;
      patch(
        this.#outcome,
        trial
          ? notice("trial", `Showing a what-if on ${count(trial.rows)} rows.`)
          : notice("bad", errors.join(" ") || "The service has no rows for this fit."),
      );
    } catch (error) {
      patch(this.#outcome, notice("bad", error.message));
    }
    this.#submit.disabled = this.#reset.disabled = false;
    this.#onTrial(trial);
  }
}
