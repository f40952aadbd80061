// The summary of a model, shared by the list and the model's page.
import { el } from "./dom.js";
import { age, count, counted, number, percent } from "./format.js";
import { tag } from "./parts.js";

export function modelTags(model) {
  const groups = Math.ceil(model.fits / model.targets.length);
  return [
    tag(model.family),
    tag(`topic ${model.topic}`),
    model.group_by.length > 0 && tag(`${counted(groups, "group")} by ${model.group_by.join(", ")}`),
  ].filter(Boolean);
}

/** Why a model that has read events has no row; null if it has one, or has read none. */
export function whyNoRow({ events }) {
  if (!events || events.accepted > 0) return null;
  if (events.pending > 0) return "Waiting for labels";
  if (events.skipped + events.rejected > 0) return "No usable event";
  return events.filtered > 0 ? "Every event is filtered" : null;
}

export function formula(model) {
  const text = model.where ? `${model.formula}  where ${model.where}` : model.formula;
  return el("code", { class: "formula", title: text }, text);
}

/** How well a model's fits do, as the mean over its groups and targets. */
export function qualityFigures(model) {
  return [
    ["Explained", percent(model.deviance_explained)],
    ["Forward error", number(model.forward_error), model.jumped > 0 && "bad"],
  ];
}

/** Rows and age are those of a fit, if one is given. Lag and rejects are always the model's. */
export function modelFigures(model, now, fit = model) {
  const whose = fit !== model && model.group_by.length > 0 ? ", all groups" : "";
  return [
    ["Rows", count(fit.rows)],
    ["Age", age(fit.fitted_at, now)],
    [`Lag${whose}`, count(model.lag)],
    [`Rejected${whose || ", 24 h"}`, count(model.rejected), model.rejected > 0 && "warn"],
  ];
}
