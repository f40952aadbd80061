// Whether a model can be trusted: its verdict, its state, its pins and its warnings.
import { el } from "./dom.js";
import { age, count, counted, groupName, moment } from "./format.js";
import { whyNoRow } from "./model-facts.js";
import { notice, table } from "./parts.js";
import { link } from "./route.js";

/** As the alert GramstreamFallingBehind has it. */
const LARGE_LAG = 10_000;

/** The gravest thing that is true of a model, in a word or two. */
export function verdict(model) {
  const [tone, text] = [
    model.state === "stopped" && ["bad", "Stopped"],
    model.pinned > 0 && ["bad", ofFits("Pinned", model.pinned, model)],
    model.jumped > 0 && ["bad", ofFits("Error jumped", model.jumped, model)],
    model.state === "catching_up" && ["accent", "Catching up"],
    model.state === "rebuilding" && ["accent", "Rebuilding"],
    model.fits === 0 && [model.warnings.length ? "warn" : "muted", whyNoRow(model) ?? "No fit yet"],
    model.lag > LARGE_LAG && ["warn", "Behind"],
    model.warnings.length > 0 && ["warn", "Live, with warnings"],
    ["good", "Live"],
  ].find(Boolean);
  return el("span", { class: `status verdict ${tone}` }, text);
}

function ofFits(text, number, model) {
  return model.fits > 1 ? `${text}: ${count(number)} of ${count(model.fits)}` : text;
}

/** For the list: the model's first warning, and how many more it has. */
export function firstWarning({ warnings }) {
  if (warnings.length === 0) return false;
  const more = warnings.length > 1 ? ` (and ${count(warnings.length - 1)} more)` : "";
  return el("p", { class: "first-warning warn" }, named(warnings[0]) + more);
}

/** For a model's page. The warnings of single fits are left to that of a fit, if one is shown. */
export function notices(model, showsFit) {
  return [
    model.state === "rebuilding" &&
      notice("accent", "A new definition is catching up. The old one publishes until it has."),
    model.warnings
      .filter((warning) => !showsFit || !warning.target)
      .map((warning) => notice("warn", named(warning))),
  ]
    .flat()
    .filter(Boolean);
}

function named({ group = {}, text }) {
  return [groupName(group), text].filter(Boolean).join(": ");
}

/** The contents of the card of a model's pins. */
export function pins(model, application, now) {
  const name = (pin) => [groupName(pin.group), pin.target].filter(Boolean).join(" · ");
  const columns = [
    {
      title: "Fit",
      kind: "text",
      cell: (pin) => el("a", { href: link(model.name, pin) }, name(pin)),
    },
    { title: "Version", kind: "number", cell: (pin) => count(pin.version) },
    { title: "By", cell: (pin) => (pin.by === "guard" ? "the guard" : "a user") },
    { title: "For", cell: (pin) => el("span", { title: moment(pin.at) }, age(pin.at, now)) },
  ];
  return [
    el("h2", { class: "bad" }, `${counted(model.pinned, "fit")} pinned`),
    el(
      "p",
      { class: "muted" },
      "Subscribers get no newer coefficients. Rows go on counting. To release them: ",
      el("code", {}, `gramstream unpin ${quoted(model.name)} --application ${application}`),
    ),
    el("div", { class: "scroll" }, table(columns, model.pins)),
  ];
}

function quoted(name) {
  return /^[\w.-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
}

/** Which rows a model, or one of its fits, is made of. */
export function rowSpan(model, fit) {
  const { from, to } = fit ? JSON.parse(fit.extensions?.time_span ?? "{}") : model.time_span;
  const parts = [
    to != null && `Rows ${from == null ? "" : `from ${moment(from)} `}to ${moment(to)}`,
    model.window ? `window of ${model.window}` : "no window",
    model.half_life && `half-life of ${model.half_life}`,
    model.guard != null && `guarded at ${model.guard} × the expected error`,
  ];
  return parts.filter(Boolean).join(" · ");
}
