// Hash routing: #/ lists the models, and #/models/NAME?target=T&group.FIELD=VALUE is one fit.

const GROUP = "group.";

/** The query that chooses a fit, in an address and in the API. */
export function fitQuery({ group = {}, target }) {
  const query = new URLSearchParams(target == null ? {} : { target });
  for (const [field, value] of Object.entries(group)) query.set(GROUP + field, value);
  return query;
}

export function link(model, fit = {}) {
  const query = fitQuery(fit).toString();
  return `#/models/${encodeURIComponent(model)}${query && "?"}${query}`;
}

/** The model, group and target of an address, or null for the list of models. */
export function parse(hash) {
  const match = /^#\/models\/([^?]+)\??(.*)$/.exec(hash);
  if (!match) return null;
  const query = new URLSearchParams(match[2]);
  const group = [...query]
    .filter(([key]) => key.startsWith(GROUP))
    .map(([key, value]) => [key.slice(GROUP.length), value]);
  return {
    model: decoded(match[1]),
    group: Object.fromEntries(group),
    target: query.get("target"),
  };
}

function decoded(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text; // A broken escape then names a model that does not exist.
  }
}
