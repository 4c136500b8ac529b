// The three charts of the Explore tab. The cost curve is drawn for every frame, and the other two
// take turns in a share of the time.

import { menu, tickBox } from "./controls.js";
import { element, setText } from "./dom.js";
import { pointerOnPlot } from "./internals.js";
import { Plot } from "./plot.js";
import { nearestStop } from "./stops.js";

/** @import {Chart, Charts, DragHandler, Marks, Send} from "./types.js" */
/** @typedef {{chart: Chart | null | undefined, marks?: Marks, isStale?: boolean}} Wanted */
/** @typedef {"curve" | "surface" | "profile"} Name */

const SIDE_SHARE = 0.25;
const LETTER_WIDTH = 5.5; // pixels
const MARGINS = 70;

/** @param {any} figure */
function compact({ data, layout }) {
  for (const { title } of [layout.yaxis, layout.yaxis2].filter(Boolean)) {
    const isTooLong = title.text.length * LETTER_WIDTH > layout.height - MARGINS;
    if (isTooLong) title.text = title.text.split(" (")[0];
    title.font = { size: 12 };
  }
  layout.xaxis.title.font = { size: 12 };
  for (const trace of data) {
    delete trace.colorbar?.title; // the chart's title has it
    // An aside in a region's name would wrap the legend.
    if (trace.type === "heatmap" && trace.name) trace.name = trace.name.split(" (")[0];
  }
  layout.font.size = 12;
  layout.margin = { ...layout.margin, t: 22, b: 4, l: 4 };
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
      surface: new Plot(redraw, compact),
      profile: new Plot(redraw, compact),
    };
    this.titles = { curve: element("b"), surface: element("b"), profile: element("b") };
    this.root = element("div", "qm-views", { role: "tabpanel", ariaLabel: "Explore" }, [
      this.card("curve", [this.picker.root, this.parts.root]),
      this.card("surface", []),
      this.card("profile", []),
    ]);
    /** @type {Name[]} */
    this.sides = ["surface", "profile"];
    this.sidesFrom = 0;
    this.isListening = false;
    this.followPointer(dragHandler);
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
  }

  /**
   * Says whether anything is left to draw.
   * @param {any} Plotly @param {Record<Name, Wanted>} wanted @param {boolean} isDragging
   */
  async draw(Plotly, wanted, isDragging) {
    const config = this.charts?.config;
    if (!config) return false;
    const isDue = (/** @type {Name} */ name) =>
      !this.plots[name].shows(wanted[name].chart, wanted[name].marks);
    const draw = (/** @type {Name} */ name) => {
      const { chart, marks } = wanted[name];
      if (!chart) return null;
      setText(this.titles[name], chart.title);
      this.titles[name].title = chart.title;
      return this.plots[name].draw(Plotly, chart, config, isDragging || name === "curve", marks);
    };
    for (const [name, plot] of Object.entries(this.plots)) {
      const { chart, isStale } = wanted[/** @type {Name} */ (name)];
      plot.root.classList.toggle("qm-stale", Boolean(isStale) || !chart);
    }
    const drawings = [isDue("curve") && draw("curve")];
    const due = this.sides.filter(isDue);
    const started = performance.now();
    if (!isDragging) {
      drawings.push(...due.map(draw));
    } else if (due.length && started >= this.sidesFrom) {
      drawings.push(draw(due[0]));
      this.sides = [...this.sides.filter((name) => name !== due[0]), due[0]];
    }
    await Promise.all(drawings);
    if (isDragging && drawings.length > 1) {
      this.sidesFrom = started + (performance.now() - started) / SIDE_SHARE;
    }
    this.listenToSurface();
    return this.sides.some(isDue);
  }

  listenToSurface() {
    const { root } = this.plots.surface;
    if (this.isListening || !root.on) return;
    this.isListening = true;
    root.on("plotly_click", (/** @type {any} */ { points: [{ x, y }] }) =>
      this.send({ kind: "point", value: [x, y] }),
    );
  }

  /** The cost curve is a slider too. @param {DragHandler} dragHandler */
  followPointer(dragHandler) {
    const { root } = this.plots.curve;
    let isDown = false;
    /** @param {PointerEvent} event @param {"approach" | "move"} action */
    const report = (event, action) => {
      const trial = this.charts?.trial;
      if (!trial || !root.data) return false;
      const { x, isInside } = pointerOnPlot(root, event);
      if (isInside || isDown)
        dragHandler[action](trial.key, trial.track, nearestStop(trial.track, x));
      return isInside;
    };
    root.addEventListener(
      "pointerdown",
      (/** @type {PointerEvent} */ event) => {
        const isOnToolbar = event.target instanceof Element && event.target.closest("button, a");
        // A finger may only be scrolling, so it tries nothing until it moves sideways or lifts.
        isDown =
          event.button === 0 &&
          !isOnToolbar &&
          report(event, event.pointerType === "touch" ? "approach" : "move");
        if (isDown) root.setPointerCapture(event.pointerId);
      },
      true,
    );
    root.addEventListener("pointermove", (/** @type {PointerEvent} */ event) =>
      report(event, isDown ? "move" : "approach"),
    );
    root.addEventListener("pointerup", (/** @type {PointerEvent} */ event) => {
      if (!isDown) return;
      report(event, "move");
      isDown = false;
      dragHandler.release();
    });
    root.addEventListener("pointercancel", () => {
      if (isDown) dragHandler.cancel();
      isDown = false;
    });
  }
}
