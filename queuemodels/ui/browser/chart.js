// A chart outside the explorer. Streamlit's own is rebuilt whenever its data change.

import { element, setText } from "./dom.js";
import { loadPlotly, Plot } from "./plot.js";

/** @import {Chart, Mount} from "./types.js" */
/** @typedef {Mount<{chart: Chart, config: object, height: number, isClickable: boolean}>} ChartMount */

/** @param {any} plot @param {(point: {x: number, y: number}) => void} pick */
function reportClicks(plot, pick) {
  const send = (/** @type {any} */ point) => point && pick({ x: point.x, y: point.y });
  // In 3D, Plotly reports a click at the start of every drag, so a still pointer is checked here.
  /** @type {any} */
  let hovered,
    pressed = /** @type {any} */ (null);
  plot.on("plotly_click", (/** @type {any} */ event) => plot.layout.scene || send(event.points[0]));
  plot.on("plotly_hover", (/** @type {any} */ event) => (hovered = event.points[0]));
  plot.on("plotly_unhover", () => (hovered = undefined));
  const press = (/** @type {PointerEvent} */ event) => (pressed = { event, hovered });
  const lift = (/** @type {PointerEvent} */ event) => {
    if (!plot.layout.scene || !pressed || !(event.target instanceof HTMLCanvasElement)) return;
    const moved = Math.hypot(event.x - pressed.event.x, event.y - pressed.event.y);
    if (moved < 4) send(hovered ?? pressed.hovered);
  };
  plot.addEventListener("pointerdown", press, true);
  plot.addEventListener("pointerup", lift, true);
}

class TitledChart {
  /** @param {ChartMount} mount */
  constructor(mount) {
    this.mount = mount;
    this.title = element("div", "qm-chart-title");
    this.plot = new Plot(() => this.draw());
    this.isListening = false;
    mount.parentElement.append(this.title, this.plot.root);
  }

  async draw() {
    setText(this.title, this.mount.data.chart.title);
    this.plot.root.style.height = `${this.mount.data.height}px`;
    try {
      const Plotly = await loadPlotly(this.mount.plotlyAddress);
      const { chart, config } = this.mount.data;
      if (!this.plot.shows(chart)) await this.plot.draw(Plotly, chart, config, false);
    } catch {
      setText(this.title, "The chart could not be drawn. Reload the page.");
    }
    if (this.isListening || !this.plot.root.on) return;
    this.isListening = true;
    reportClicks(this.plot.root, (point) => {
      if (this.mount.data.isClickable) this.mount.setTriggerValue("point", point);
    });
  }
}

/** @type {WeakMap<HTMLElement, TitledChart>} */
const charts = new WeakMap();

/** @param {ChartMount} mount */
export default function (mount) {
  const chart = charts.get(mount.parentElement) ?? new TitledChart(mount);
  charts.set(mount.parentElement, Object.assign(chart, { mount }));
  chart.draw();
  // Browsers allow only a few WebGL contexts, so a chart that has left the page gives its back.
  return async () => {
    const Plotly = await loadPlotly(mount.plotlyAddress);
    if (!chart.plot.root.isConnected) Plotly.purge(chart.plot.root);
  };
}
