// A Plotly figure that is drawn in place, so that it keeps its zoom and its camera.

import { element } from "./dom.js";
import { moveTraces } from "./internals.js";

/** @import {Chart, Marks} from "./types.js" */

/** @type {Promise<any> | undefined} */
let loading;

/** @param {string} src */
export function loadPlotly(src) {
  loading ??= new Promise((resolve, reject) => {
    const onload = () => resolve(/** @type {any} */ (window).Plotly);
    const onerror = () => {
      loading = undefined;
      reject(new Error("The charts could not be loaded. Reload the page."));
    };
    document.head.append(element("script", "", { src, onload, onerror }));
  });
  return loading;
}

/** @param {HTMLElement} root */
function isOnDarkPage(root) {
  const [, green] = getComputedStyle(root).color.match(/\d+/g) ?? [];
  return Number(green) > 128;
}

/** @param {string} text @param {boolean} isDark */
function parseFigure(text, isDark) {
  const figure = JSON.parse(text);
  const swaps = figure.layout.meta?.darkColours;
  if (!isDark || !swaps) return figure;
  const swap = (/** @type {string} */ quoted, /** @type {string} */ colour) =>
    swaps[colour] ? `"${swaps[colour]}"` : quoted;
  return JSON.parse(text.replace(/"(#\w{6}|rgba\([^"]*)"/g, swap));
}

/** Plotly hides a trace without points, and only a whole drawing shows it. @param {any} values */
function isEmpty(values) {
  return !(values?.bdata ?? values)?.length;
}

export class Plot {
  /** @param {() => void} onStale @param {(figure: any) => void} restyle */
  constructor(onStale, restyle = () => {}) {
    /** @type {any} */
    this.root = element("div", "qm-chart", { role: "figure" });
    this.restyle = restyle;
    this.figure = "";
    this.outline = "";
    this.size = "";
    this.isDark = false;
    this.isDrawing = false;
    /** @type {string[]} The points of each trace, as drawn. */
    this.shapes = [];
    /** @type {Marks | undefined} */
    this.marks = undefined;
    const onChange = () => {
      const size = `${this.root.clientWidth} ${this.root.clientHeight}`;
      const isDark = isOnDarkPage(this.root);
      if (!this.root.clientWidth || (size === this.size && isDark === this.isDark)) return;
      Object.assign(this, { size, isDark });
      this.forget();
      onStale();
    };
    new ResizeObserver(onChange).observe(this.root);
    // The style sheet gives the text colour a transition, which thus reports a change of theme.
    this.root.addEventListener("transitionend", onChange);
  }

  forget() {
    this.figure = this.outline = "";
  }

  /** @param {Chart | null | undefined} chart @param {Marks} [marks] */
  shows(chart, marks) {
    return !chart || (chart.figure === this.figure && marks === this.marks);
  }

  /**
   * Where only the points of lines have changed and `mayMove` is set, drawing only moves them.
   * @param {Chart} chart @param {boolean} mayMove @param {Marks} [marks]
   */
  prepare(chart, mayMove, marks) {
    if (!this.outline) this.isDark = isOnDarkPage(this.root);
    const { data, layout } = parseFigure(chart.figure, this.isDark);
    /** @type {any[]} */
    const traces = data.map((/** @type {any} */ trace) => ({ ...trace, ...marks?.[trace.meta] }));
    // A heatmap is there only to be hovered over, and frames leave it out.
    const seen = traces.filter(({ type }) => type !== "heatmap");
    const looks = seen.map(({ type, name, mode, x }) => [type, name, mode, isEmpty(x)]);
    const outline = JSON.stringify([layout, looks]);
    const shapes = seen.map(({ x, y, z, text }) => JSON.stringify([x, y, z, text]));
    const moved = [...seen.keys()].filter((i) => shapes[i] !== this.shapes[i]);
    const isMove =
      mayMove &&
      outline === this.outline &&
      moved.every((i) => seen[i].type === "scatter") &&
      !this.isDrawing;
    /** @param {any} Plotly @param {object} config */
    const draw = async (Plotly, config) => {
      Object.assign(this, { figure: chart.figure, marks, outline, shapes });
      this.root.ariaLabel = chart.title;
      if (isMove) {
        const points = moved.map((i) => ({ x: seen[i].x, y: seen[i].y, text: seen[i].text }));
        moveTraces(this.root, points, moved);
      } else if (this.root.clientWidth) {
        this.isDrawing = true;
        await this.drawWhole(Plotly, traces, layout, config).finally(
          () => (this.isDrawing = false),
        );
      } else {
        this.outline = this.size = "";
      }
      this.root.dispatchEvent(new CustomEvent("qm-drawn", { bubbles: true }));
    };
    return { isMove, draw };
  }

  /** @param {any} Plotly @param {any[]} traces @param {any} layout @param {object} config */
  drawWhole(Plotly, traces, layout, config) {
    const { root } = this;
    // Without a uid of its own, a trace inherits the elements of whichever had its place.
    traces.forEach(
      (trace, place) =>
        (trace.uid = `${place}${trace.mode ?? ""}${trace.name ?? ""}`.replace(/\W/g, "")),
    );
    this.size = `${root.clientWidth} ${root.clientHeight}`;
    const { color, fontFamily } = getComputedStyle(root);
    Object.assign(layout.font, { color, family: fontFamily });
    Object.assign(layout, { width: root.clientWidth, height: root.clientHeight });
    // A new opening camera would otherwise turn the view whenever the bowl moves.
    if (layout.scene && layout.uirevision === root.layout?.uirevision) {
      layout.scene.camera = root.layout.scene.camera;
    }
    this.restyle({ data: traces, layout });
    return Plotly.react(root, traces, layout, config);
  }
}
