// The three charts of the Explore tab. Moving a chart's lines is quick, and is done for every frame.
// Drawing a whole chart is not, so during a drag the two side charts get a share of the time for it.

import { menu, tickBox } from "./controls.js";
import { element, setText } from "./dom.js";
import { Plot } from "./plot.js";
import { followPointer, reportClicks } from "./pointer.js";
import { nearestPoint, nearestStop } from "./stops.js";
import { SurfaceBar } from "./surface.js";

/** @import {Chart, Charts, DragHandler, Marks, Send, SurfaceResource, Trial} from "./types.js" */
/** @typedef {{chart: Chart | null | undefined, marks?: Marks, isStale?: boolean}} Wanted */
/** @typedef {"curve" | "surface" | "profile"} Name */

/** @type {Name[]} */
const NAMES = ["curve", "surface", "profile"];
const REDRAW_SHARE = 0.25;
const LETTER_WIDTH = 5.5; // pixels
const MARGINS = 70;

/** @param {any} figure */
function compact({ data, layout }) {
  for (const { title } of [layout.yaxis, layout.yaxis2].filter(Boolean)) {
    const isTooLong = title.text.length * LETTER_WIDTH > layout.height - MARGINS;
    if (isTooLong) title.text = title.text.split(" (")[0];
    title.font = { size: 12 };
  }
  if (layout.xaxis) layout.xaxis.title.font = { size: 12 };
  for (const trace of data) delete (trace.marker ?? trace).colorbar?.title; // the card has it
  layout.font.size = 12;
  layout.margin = { ...layout.margin, t: layout.showlegend ? 22 : 6, b: 4, l: 4 };
  layout.legend = { ...layout.legend, y: 1, font: { size: 11 } };
}

export class Views {
  /** @param {Send} send @param {DragHandler} dragHandler @param {() => void} redraw */
  constructor(send, dragHandler, redraw) {
    this.send = send;
    /** @type {Charts | null} */
    this.charts = null;
    this.picker = menu(send, true);
    this.parts = tickBox(send, true);
    this.plots = {
      curve: new Plot(redraw, (figure) => {
        compact(figure);
        figure.layout.dragmode = false;
      }),
      surface: new Plot(redraw, (figure) => {
        compact(figure);
        if (!figure.layout.scene) figure.layout.dragmode = this.zooms && "zoom";
      }),
      profile: new Plot(redraw, compact),
    };
    this.zooms = false;
    /** @type {Trial | undefined} */
    this.surfaceTrial = undefined;
    this.surfaceBar = new SurfaceBar(send);
    this.titles = { curve: element("b"), surface: element("b"), profile: element("b") };
    this.titles.surface.hidden = true; // its menu says what it shows
    this.root = element("div", "qm-views", { role: "tabpanel", ariaLabel: "Explore" }, [
      this.card("curve", [this.picker.root, this.parts.root]),
      this.card("surface", this.surfaceBar.top),
      this.card("profile", []),
    ]);
    this.plots.surface.root.before(this.surfaceBar.below);
    this.redrawsFrom = 0;
    this.isListening = false;
    followPointer(
      this.plots.curve.root,
      dragHandler,
      () => this.charts?.trial,
      ({ track, factor = 1 }, x) => nearestStop(track, x / factor),
    );
    followPointer(
      this.plots.surface.root,
      dragHandler,
      () => (this.zooms ? null : this.surfaceTrial),
      ({ track }, x, y) => nearestPoint(track, x, y),
    );
  }

  /** @param {Name} name @param {HTMLElement[]} controls */
  card(name, controls) {
    const onclick = () => this.send({ kind: "download", key: name });
    const ariaLabel = `Download data (CSV) of the ${name === "profile" ? "sensitivity" : name}`;
    const download = element("button", "qm-csv", { onclick, ariaLabel, title: ariaLabel }, [
      "↓ CSV",
    ]);
    const bar = element("div", "qm-bar", {}, [this.titles[name], ...controls, download]);
    return element("div", `qm-card qm-${name}`, {}, [bar, this.plots[name].root]);
  }

  /** @param {Charts | null} charts */
  show(charts) {
    this.charts = charts;
    this.root.hidden = !charts;
    if (!charts) return;
    const hasPicker = charts.picker.options.length > 1;
    this.picker.show(hasPicker ? charts.picker : undefined);
    this.titles.curve.hidden = hasPicker;
    this.parts.show(charts.parts);
    this.parts.root.hidden = charts.isAlone;
    this.root.classList.toggle("qm-alone", charts.isAlone);
    this.surfaceBar.show(charts.surface);
    this.root.classList.toggle("qm-enlarged", Boolean(charts.surface?.toggles.is_enlarged.isOn));
    const zooms = Boolean(charts.surface?.toggles.zooms.isOn);
    if (zooms !== this.zooms) this.plots.surface.forget();
    this.zooms = zooms;
  }

  /** @param {SurfaceResource | undefined} surface */
  showSurface(surface) {
    this.surfaceTrial = surface?.trial;
    if (surface) this.surfaceBar.showState(surface);
  }

  /**
   * Says whether anything is left to draw.
   * @param {any} Plotly @param {Record<Name, Wanted>} wanted @param {boolean} isDragging
   */
  async draw(Plotly, wanted, isDragging) {
    const config = this.charts?.config;
    if (!config) return false;
    const started = performance.now();
    const drawings = [];
    let [hasRedrawn, isLeft] = [false, false];
    for (const name of NAMES) {
      const [plot, { chart, marks, isStale }] = [this.plots[name], wanted[name]];
      plot.root.classList.toggle("qm-stale", Boolean(isStale) || !chart);
      if (!chart || plot.shows(chart, marks)) continue;
      const { isMove, draw } = plot.prepare(chart, isDragging || name === "curve", marks);
      if (isDragging && !isMove && name !== "curve") {
        isLeft ||= started < this.redrawsFrom;
        if (started < this.redrawsFrom) continue;
        hasRedrawn = true;
      }
      setText(this.titles[name], chart.title);
      this.titles[name].title = chart.title;
      drawings.push(draw(Plotly, config));
    }
    await Promise.all(drawings);
    if (hasRedrawn) this.redrawsFrom = started + (performance.now() - started) / REDRAW_SHARE;
    this.listenToSurface();
    return isLeft;
  }

  listenToSurface() {
    const { root } = this.plots.surface;
    if (this.isListening || !root.on) return;
    this.isListening = true;
    reportClicks(root, (x, y) => {
      if (!this.surfaceTrial) return;
      const { key, track } = this.surfaceTrial;
      this.send({ kind: "slide", key, value: nearestPoint(track, x, y) });
    });
  }
}
