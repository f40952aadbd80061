// What a chart draws beside its lines. The canvas is in device pixels.
import { shortened } from "./format.js";
import { REST } from "./palette.js";

const NAME_PITCH = 14;

function paint(plot, theme, draw) {
  plot.ctx.save();
  plot.ctx.font = `${11 * devicePixelRatio}px ${theme("sans")}`;
  plot.ctx.textBaseline = "middle";
  plot.ctx.lineWidth = devicePixelRatio;
  plot.ctx.setLineDash([]);
  draw(plot.ctx, devicePixelRatio);
  plot.ctx.restore();
}

function stroke(pen, ...points) {
  pen.beginPath();
  points.forEach(([x, y]) => pen.lineTo(x, y));
  pen.stroke();
}

export function drawBand(plot, { xs, band, series }, theme) {
  if (!band) return;
  const edge = (ys) =>
    xs.flatMap((x, i) =>
      ys[i] == null ? [] : [[plot.valToPos(x, "x", true), plot.valToPos(ys[i], "y", true)]],
    );
  paint(plot, theme, (pen) => {
    pen.fillStyle = theme(series[0].colour);
    pen.globalAlpha = 0.16;
    pen.beginPath();
    [...edge(band.low), ...edge(band.high).reverse()].forEach(([x, y]) => pen.lineTo(x, y));
    pen.fill();
  });
}

/** Vertical marker lines. A caption that would cover an earlier one is left out. */
export function drawMarks(plot, { marks = [] }, theme) {
  const { left, top, width, height } = plot.bbox;
  const taken = [];
  paint(plot, theme, (pen, pixel) => {
    pen.setLineDash([4 * pixel, 3 * pixel]);
    pen.textAlign = "left";
    for (const mark of marks) {
      const x = plot.valToPos(mark.x, "x", true);
      pen.strokeStyle = pen.fillStyle = theme(mark.colour);
      stroke(pen, [x, top], [x, top + height]);
      const size = pen.measureText(mark.text).width + 6 * pixel;
      const start = Math.max(left, Math.min(x - size / 2, left + width - size));
      if (taken.every(([from, to]) => start > to || start + size < from)) {
        pen.fillText(mark.text, start + 3 * pixel, top - 9 * pixel);
        taken.push([start, start + size]);
      }
    }
  });
}

/** The name of each coloured line, by its right end. */
export function drawNames(plot, { series, x }, theme) {
  const { left, top, width, height } = plot.bbox;
  const ends = series
    .filter(({ colour }) => colour !== REST)
    .map((line) => ({ ...line, y: plot.valToPos(line.values.at(x.reversed ? 0 : -1), "y", true) }))
    .sort((a, b) => a.y - b.y);
  paint(plot, theme, (pen, pixel) => {
    const places = spread(
      ends.map(({ y }) => y),
      NAME_PITCH * pixel,
      top,
      top + height,
    );
    const edge = left + width;
    const start = edge + 18 * pixel;
    pen.textAlign = "left";
    ends.forEach(({ name, colour, y }, i) => {
      pen.strokeStyle = pen.fillStyle = theme(colour);
      pen.globalAlpha = 0.45;
      stroke(pen, [edge + 2 * pixel, y], [start - 4 * pixel, places[i]]);
      pen.globalAlpha = 1;
      pen.fillText(fitted(pen, name, pen.canvas.width - start), start, places[i]);
    });
  });
}

/** Moves ascending label positions until they are `pitch` apart, within the limits. */
function spread(wanted, pitch, least, most) {
  const places = [];
  wanted.forEach((y, i) => places.push(Math.max(y, i > 0 ? places[i - 1] + pitch : least)));
  for (let i = places.length - 1, limit = most; i >= 0; limit = places[i--] - pitch) {
    places[i] = Math.min(places[i], limit);
  }
  return places;
}

function fitted(pen, text, room) {
  let length = 40;
  while (length > 2 && pen.measureText(shortened(text, length)).width > room) length--;
  return shortened(text, length);
}
