// A small SVG line chart in large type, for Watch and the lessons. It needs no Plotly, so a class
// on phones gets it at once, and it can be redrawn on every frame.

const SVG = "http://www.w3.org/2000/svg";

/** @typedef {{low: number, high: number, isLog?: boolean, title: string}} Axis */
/** @typedef {{x: number[], y: (number | null)[], colour: string, isDashed?: boolean}} Line */
/** @typedef {{x: number, y: number, colour: string}} Dot */

/** @param {string} tag @param {Record<string, string | number>} attributes */
function shape(tag, attributes, text = "") {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/** The next 1, 2 or 5 times a power of ten. @param {number} value */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((factor) => factor * power >= value) ?? 10);
}

const TICK = new Intl.NumberFormat("en", { maximumSignificantDigits: 4 });
const LARGE_TICK = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });
const tickText = (/** @type {number} */ value) => (value < 1e4 ? TICK : LARGE_TICK).format(value);

/** @param {Axis} axis @param {number} most @returns {number[]} */
function ticks({ low, high, isLog }, most) {
  if (isLog) {
    const [first, last] = [Math.log10(low), Math.log10(high)];
    const step = Math.ceil((last - first) / most);
    return multiples(first, last, step).map((power) => 10 ** power);
  }
  return multiples(low, high, roundUp((high - low) / most));
}

/** @param {number} low @param {number} high @param {number} step */
function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length }, (_, at) => (first + at) * step + 0);
}

/** @param {Axis} axis @param {number} from @param {number} to */
function scale({ low, high, isLog }, from, to) {
  const warp = isLog ? Math.log : Number;
  return (/** @type {number} */ value) =>
    from + ((to - from) * (warp(value) - warp(low))) / (warp(high) - warp(low));
}

export class LineChart {
  /** @param {() => void} redraw Called when its size changes. */
  constructor(redraw) {
    this.frame = shape("g", {});
    this.area = shape("svg", {}); // clips the lines
    this.dots = shape("g", {});
    const picture = shape("svg", { "aria-hidden": "true" });
    picture.append(this.frame, this.area, this.dots);
    this.root = document.createElement("div");
    this.root.className = "qm-linechart";
    this.root.append(picture);
    this.size = { width: 0, height: 0, em: 16 };
    this.drawnAxes = "";
    new ResizeObserver(([{ contentRect }]) => {
      const em = parseFloat(getComputedStyle(this.root).fontSize);
      this.size = { width: contentRect.width, height: contentRect.height, em };
      redraw();
    }).observe(this.root);
  }

  /** @param {Axis} xAxis @param {Axis} yAxis @param {Line[]} lines @param {Dot[]} dots */
  draw(xAxis, yAxis, lines, dots) {
    const { width, height, em } = this.size;
    const bottom = height - (xAxis.title ? 2.6 : 1.3) * em;
    const box = { left: 3.2 * em, right: width - em, top: 1.7 * em, bottom };
    if (!(box.bottom > box.top && box.right > box.left)) return;
    const [x, y] = [scale(xAxis, box.left, box.right), scale(yAxis, box.bottom, box.top)];
    const axes = JSON.stringify([xAxis, yAxis, this.size]);
    if (axes !== this.drawnAxes) this.drawAxes(xAxis, yAxis, box);
    this.drawnAxes = axes;
    const path = (/** @type {Line} */ line) => {
      const point = (/** @type {number} */ at) =>
        `${x(line.x[at]).toFixed(1)},${y(Number(line.y[at])).toFixed(1)}`;
      const steps = line.y.map((value, at) =>
        value === null ? "" : (typeof line.y[at - 1] === "number" ? "L" : "M") + point(at),
      );
      const look = line.isDashed ? "qm-dashed" : "";
      return shape("path", { d: steps.join(""), stroke: line.colour, class: look });
    };
    const dot = (/** @type {Dot} */ one) => {
      const cy = Math.min(Math.max(y(one.y), box.top), box.bottom);
      return shape("circle", { cx: x(one.x), cy, r: 0.4 * em, fill: one.colour });
    };
    this.area.replaceChildren(...lines.map(path));
    this.dots.replaceChildren(...dots.map(dot));
  }

  /** @param {Axis} xAxis @param {Axis} yAxis @param {Record<string, number>} box */
  drawAxes(xAxis, yAxis, { left, right, top, bottom }) {
    const { em } = this.size;
    const [x, y] = [scale(xAxis, left, right), scale(yAxis, bottom, top)];
    const area = { x: left, y: top - 2, width: right - left, height: bottom - top + 4 };
    for (const [name, value] of Object.entries(area)) this.area.setAttribute(name, String(value));
    this.area.setAttribute("viewBox", Object.values(area).join(" "));
    /** @param {number} x @param {number} y @param {string} anchor @param {string} text */
    const label = (x, y, anchor, text) => shape("text", { x, y, "text-anchor": anchor }, text);
    const across = ticks(xAxis, Math.max((right - left) / (5 * em), 3));
    const up = ticks(yAxis, Math.max((bottom - top) / (1.8 * em), 4));
    this.frame.replaceChildren(
      label(0, em, "start", yAxis.title),
      label((left + right) / 2, bottom + 2.3 * em, "middle", xAxis.title),
      ...across.map((value) => label(x(value), bottom + 1.15 * em, "middle", tickText(value))),
      ...up.map((value) => label(left - 0.4 * em, y(value) + 0.35 * em, "end", tickText(value))),
      ...up.map((value) => shape("line", { x1: left, x2: right, y1: y(value), y2: y(value) })),
    );
  }
}
