// A chart outside the explorer. Streamlit's own is rebuilt whenever its data change.

import { element, setText } from "./dom.js";
import { loadPlotly, Plot } from "./plot.js";
import { followers } from "./previews.js";

/** @import {Chart, Mount} from "./types.js" */
/** @typedef {Mount<{chart: Chart, config: object, height: number}>} ChartMount */

class TitledChart {
  /** @param {ChartMount} mount */
  constructor(mount) {
    this.mount = mount;
    this.title = element("div", "qm-chart-title");
    this.plot = new Plot(() => this.draw());
    /** @type {Chart | undefined} A frame of a drag, shown until the page has its own again. */
    this.preview = undefined;
    mount.parentElement.append(this.title, this.plot.root);
  }

  async draw() {
    setText(this.title, this.mount.data.chart.title);
    this.plot.root.style.height = `${this.mount.data.height}px`;
    try {
      const Plotly = await loadPlotly(this.mount.plotlyAddress);
      const chart = this.preview ?? this.mount.data.chart;
      if (this.plot.shows(chart)) return;
      await this.plot.prepare(chart, Boolean(this.preview)).draw(Plotly, this.mount.data.config);
    } catch {
      setText(this.title, "The chart could not be drawn. Reload the page.");
    }
  }
}

/** @type {WeakMap<HTMLElement, TitledChart>} */
const charts = new WeakMap();

/** @param {ChartMount} mount */
export default function (mount) {
  const chart = charts.get(mount.parentElement) ?? new TitledChart(mount);
  charts.set(mount.parentElement, Object.assign(chart, { mount, preview: undefined }));
  followers.add(chart);
  chart.draw();
  // Browsers allow only a few WebGL contexts, so a chart that has left the page gives its back.
  return async () => {
    const Plotly = await loadPlotly(mount.plotlyAddress);
    if (chart.plot.root.isConnected) return;
    followers.delete(chart);
    Plotly.purge(chart.plot.root);
  };
}
