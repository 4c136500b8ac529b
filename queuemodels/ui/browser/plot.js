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

export class Plot {
  /** @param {() => void} onResize @param {(figure: any) => void} restyle */
  constructor(onResize, restyle = () => {}) {
    /** @type {any} */
    this.root = element("div", "qm-chart", { role: "figure" });
    this.restyle = restyle;
    this.figure = "";
    this.outline = "";
    this.size = "";
    /** @type {Marks | undefined} */
    this.marks = undefined;
    new ResizeObserver(() => {
      const size = `${this.root.clientWidth} ${this.root.clientHeight}`;
      if (!this.root.clientWidth || size === this.size) return;
      Object.assign(this, { size, figure: "", outline: "" });
      onResize();
    }).observe(this.root);
  }

  /** @param {Chart | null | undefined} chart @param {Marks} [marks] */
  shows(chart, marks) {
    return !chart || (chart.figure === this.figure && marks === this.marks);
  }

  /**
   * Where only points have changed and `mayMove` is set, only they are drawn.
   * @param {any} Plotly @param {Chart} chart @param {object} config
   * @param {boolean} mayMove @param {Marks} [marks]
   */
  async draw(Plotly, chart, config, mayMove, marks) {
    const { root } = this;
    const isSameFigure = chart.figure === this.figure;
    Object.assign(this, { figure: chart.figure, marks });
    if (!root.clientWidth) return;
    const figure = JSON.parse(chart.figure);
    /** @type {any[]} */
    const traces = figure.data.map((/** @type {any} */ trace) => ({
      ...trace,
      ...marks?.[trace.meta],
    }));
    const outline = JSON.stringify([figure.layout, traces.map(({ name, mode }) => [name, mode])]);
    const moved = [...traces.keys()].filter((i) => !isSameFigure || marks?.[traces[i].meta]);
    root.ariaLabel = chart.title;
    if (mayMove && outline === this.outline && moved.every((i) => traces[i].type === "scatter")) {
      const points = moved.map((i) => ({ x: traces[i].x, y: traces[i].y, text: traces[i].text }));
      await moveTraces(Plotly, root, points, moved);
    } else {
      this.outline = outline;
      // Without a uid of its own, a trace inherits the elements of whichever had its place.
      traces.forEach(
        (trace, place) =>
          (trace.uid = `${place}${trace.mode ?? ""}${trace.name ?? ""}`.replace(/\W/g, "")),
      );
      this.size = `${root.clientWidth} ${root.clientHeight}`;
      const { color, fontFamily } = getComputedStyle(root);
      Object.assign(figure.layout.font, { color, family: fontFamily });
      Object.assign(figure.layout, { width: root.clientWidth, height: root.clientHeight });
      this.restyle({ data: traces, layout: figure.layout });
      await Plotly.react(root, traces, figure.layout, config);
    }
    root.dispatchEvent(new CustomEvent("qm-drawn", { bubbles: true }));
  }
}
