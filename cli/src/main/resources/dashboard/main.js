// Shows the page that the URL names, and polls to keep it current.
import { ApiError, readModels } from "./api.js";
import { ModelList } from "./model-list.js";
import { ModelPage } from "./model-page.js";
import { link, parse } from "./route.js";
import { showFailure, showService, showTrail } from "./top-bar.js";

const PERIOD = 1000;

let page;
let timer;
let round = 0;

function open() {
  const route = parse(location.hash);
  page?.close();
  page = route ? new ModelPage(route) : new ModelList();
  document.getElementById("page").replaceChildren(page.element);
  scrollTo(0, 0);
  refresh();
}

/** One poll. The next starts only after it ends, so requests do not pile up on a slow service. */
async function refresh() {
  clearTimeout(timer);
  const mine = ++round;
  try {
    const service = await readModels();
    if (mine !== round) return;
    if (!location.hash && service.models.length === 1) {
      location.replace(link(service.models[0].name));
      return;
    }
    showTrail(service.application, parse(location.hash));
    await page.update(service);
    if (mine === round) showService(service);
  } catch (error) {
    if (mine === round) showFailure(error);
    if (!(error instanceof ApiError)) throw error;
  } finally {
    if (mine === round && !document.hidden) timer = setTimeout(refresh, PERIOD);
  }
}

addEventListener("hashchange", open);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
open();
