// The breadcrumbs, and the service's status.
import { el, patch } from "./dom.js";
import { groupName } from "./format.js";
import { link } from "./route.js";

export function showTrail(application, route) {
  const steps = [[application, "#/"]];
  if (route) {
    steps.push([route.model, link(route.model)]);
    if (groupName(route.group)) steps.push([groupName(route.group), link(route.model, route)]);
  }
  patch(
    document.getElementById("trail"),
    steps.map(([text, href]) => el("a", { href }, text)),
  );
  document.title = `${steps.at(-1)[0]} · gramstream`;
}

export function showService({ kafka, caught_up, state, problems }) {
  const phase = state.toLowerCase().replaceAll("_", " ");
  if (!kafka)
    show(
      "bad",
      "No Kafka",
      "Kafka does not answer. These are the last fits that were read from it.",
    );
  else if (problems.length > 0) show("bad", "Needs attention", problems.map(describe).join(" "));
  else if (!caught_up) show("warn", "Reading fits");
  else if (phase === "running") show("good", "Live");
  else show(phase.includes("error") ? "bad" : "warn", phase[0].toUpperCase() + phase.slice(1));
  document.getElementById("page").classList.remove("stale");
}

function describe({ count, example }) {
  const more = count > 1 ? ` (and ${count - 1} more)` : "";
  return `${example[0].toUpperCase()}${example.slice(1)}${more}.`;
}

export function showFailure(error) {
  const advice =
    error.status === 401
      ? "Reload the page to enter the token."
      : "Trying again; what is shown may be out of date.";
  show("bad", error.status === 0 ? "Offline" : "Error", `${error.message}. ${advice}`);
  document.getElementById("page").classList.add("stale");
}

function show(tone, label, trouble = "") {
  const status = document.getElementById("status");
  status.className = `status ${tone}`;
  patch(status, label);
  const banner = document.getElementById("trouble");
  banner.hidden = !trouble;
  patch(banner, trouble);
}
