// A uPlot chart that fills its box, follows the colour scheme, and keeps its cursor through updates.
import { drawBand, drawMarks, drawNames } from "./chart-drawing.js";
import { showTip } from "./chart-tip.js";
import { el } from "./dom.js";
import { number, timeTick } from "./format.js";
import { REST } from "./palette.js";
import uPlot from "./uplot/uPlot.esm.js";

const DARK = matchMedia("(prefers-color-scheme: dark)");
const FEW_POINTS = 12;

function theme(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * A drawing has:
 * - xs, ascending, and x: {time, reversed, label, splits, text}, which describes their axis;
 * - series, each {name, colour, values}, and title(i), the tooltip's heading at the ith x;
 * - perhaps marks, each {x, text, colour}; band, {low, high}; log, for the y axis;
 *   named, to write names at the lines' ends; stepped, for values that hold until the next x;
 *   and pick(i), the click handler.
 */
export class Chart {
  element = el("div", { class: "chart" });

  #tip = el("div", { class: "tip", hidden: true });
  #observer = new ResizeObserver(() => this.#render());
  #onScheme = () => this.#render();
  #drawing;
  #plot;
  #layout;

  constructor(description) {
    this.description = description;
    this.#observer.observe(this.element);
    DARK.addEventListener("change", this.#onScheme);
  }

  show(drawing) {
    this.#drawing = drawing;
    this.#render();
  }

  /** Shows this element in place of a chart. */
  showInstead(element) {
    this.#plot?.destroy();
    this.#plot = this.#drawing = this.#layout = null;
    this.element.replaceChildren(element);
  }

  close() {
    this.#observer.disconnect();
    DARK.removeEventListener("change", this.#onScheme);
    this.#plot?.destroy();
  }

  #render() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!this.#drawing || width === 0) return;
    const { xs, x, series, log } = this.#drawing;
    const data = [xs, ...series.map(({ values }) => values)];
    // The options that uPlot cannot change once a chart exists.
    const layout = JSON.stringify([
      width,
      height,
      DARK.matches,
      x.label,
      log,
      xs.length <= FEW_POINTS,
      series.map(({ colour }) => colour),
    ]);
    if (layout === this.#layout) {
      this.#plot.setData(data);
      this.#describe();
      return;
    }
    this.#layout = layout;
    this.#plot?.destroy();
    this.element.replaceChildren();
    this.#tip.hidden = true;
    const plot = new uPlot(this.#options(width, height), data, this.element);
    plot.root.setAttribute("role", "img");
    plot.over.append(this.#tip);
    plot.over.addEventListener("click", (event) => {
      this.#drawing.pick?.(plot.posToIdx(event.clientX - plot.over.getBoundingClientRect().left));
    });
    this.#plot = plot;
    this.#describe();
  }

  /** The marks are drawn on a canvas, so a screen reader is told of them. */
  #describe() {
    const marks = (this.#drawing.marks ?? []).map(({ text }) => text);
    this.#plot.root.setAttribute("aria-label", [this.description, ...marks].join("; "));
  }

  #options(width, height) {
    const { xs, x, series, log, named, stepped } = this.#drawing;
    const font = `11px ${theme("sans")}`;
    const axis = {
      font,
      labelFont: font,
      stroke: theme("muted"),
      ticks: { show: false },
      grid: { stroke: theme("grid"), width: 1 },
    };
    const xTicks = x.time
      ? {
          space: 100,
          values: (_, ticks, __, ___, step) => ticks.map((tick) => timeTick(tick, step)),
        }
      : {
          splits: x.splits && ((_, __, min, max) => this.#drawing.x.splits(min, max, width)),
          values: (_, ticks) => ticks.map(x.text),
          space: 70,
        };
    const room = named ? Math.min(170, Math.round(width * 0.28)) : 16;
    const line = ({ colour }) => ({
      stroke: theme(colour),
      width: colour === REST ? 1 : 2,
      spanGaps: true,
      ...(stepped && { paths: uPlot.paths.stepped({ align: 1 }) }),
      points: { show: xs.length <= FEW_POINTS && colour !== REST, size: 5, fill: theme(colour) },
    });
    return {
      width,
      height,
      ms: 1,
      pxAlign: false,
      padding: [18, room, 0, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, drag: { x: false, y: false } },
      scales: {
        x: {
          time: Boolean(x.time),
          dir: x.reversed ? -1 : 1,
          range: (_, min, max) => (min < max ? [min, max] : [min - 1, max + 1]),
        },
        y: log ? { distr: 3 } : { range: (_, min, max) => this.#yRange(min, max) },
      },
      axes: [
        {
          ...axis,
          ...withoutAbsent(xTicks),
          size: 22,
          label: x.label,
          labelSize: 16,
        },
        {
          ...axis,
          size: (_, texts) => 14 + 7 * Math.max(3, ...(texts ?? []).map((text) => text.length)),
          values: (_, ticks) => ticks.map((tick) => (tick == null ? "" : number(tick, 7))),
        },
      ],
      series: [{}, ...series.map(line)],
      hooks: {
        drawAxes: [(plot) => this.#drawing && drawBand(plot, this.#drawing, theme)],
        draw: [
          (plot) => this.#drawing && drawMarks(plot, this.#drawing, theme),
          (plot) => this.#drawing?.named && drawNames(plot, this.#drawing, theme),
        ],
        setCursor: [(plot) => this.#drawing && showTip(this.#tip, plot, this.#drawing)],
      },
    };
  }

  #yRange(min, max) {
    const band = this.#drawing?.band;
    const low = band ? band.low.reduce((a, b) => Math.min(a, b ?? a), min) : min;
    const high = band ? band.high.reduce((a, b) => Math.max(a, b ?? a), max) : max;
    // Values that differ only by rounding would have ticks that cannot be told apart.
    const margin = Math.max(0.06 * (high - low), 1e-5 * Math.abs(high)) || 1;
    return [low - margin, high + margin];
  }
}

function withoutAbsent(options) {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value != null));
}
