// The explorer: one state, from which the inputs, the answer and the charts are all drawn.

import { element, setText } from "./dom.js";
import { watchConnection } from "./internals.js";
import { Outbox } from "./outbox.js";
import { Panel } from "./panel.js";
import { loadPlotly } from "./plot.js";
import { showPreviews } from "./previews.js";
import { Store } from "./store.js";
import { Summary } from "./summary.js";
import { Views } from "./views.js";

/** @import {Answer, PrefetchResponse, DragHandler, Frame, Grid, Stop, Message, Mount, Page, Track} from "./types.js" */

/** @typedef {{key: string, track: Track | Grid, value: Stop, isHeld: boolean}} Drag */

const OFFLINE = "The server cannot be reached. Your edits are kept, and answered when it is back.";

/** @implements {DragHandler} */
class Explorer {
  /** @param {Mount<Page>} mount */
  constructor({ data, parentElement, plotlyAddress }) {
    this.page = data;
    /** @type {Drag | null} Lasts until its edit is back. */
    this.drag = null;
    /** @type {Frame | undefined} */
    this.frame = undefined;
    /** @type {Answer | null} */
    this.answer = null;
    this.isDrawing = false;
    this.isDirty = false;
    this.outbox = new Outbox(data);
    this.store = new Store(() => this.redraw());
    this.panel = new Panel(this.send, this);
    this.summary = new Summary(this.send);
    this.views = new Views(this.send, this, this.redraw);
    this.offline = element("p", "qm-offline", { role: "alert", hidden: true }, [OFFLINE]);
    const { header, root, tabs } = this.summary;
    this.root = element("div", "qm-explorer", {}, [
      header,
      this.offline,
      this.panel.root,
      root,
      tabs,
      this.views.root,
    ]);
    parentElement.append(this.root);
    /** @type {any} */
    this.Plotly = null;
    loadPlotly(plotlyAddress).then(
      (Plotly) => Object.assign(this, { Plotly }).redraw(),
      (error) => setText(this.views.root, error.message),
    );
  }

  send = (/** @type {Message} */ message) => {
    this.store.pause(message.kind === "slide" ? message.key : undefined);
    this.outbox.send(message);
    this.root.ariaBusy = "true";
  };

  /** Streamlit drops whatever is sent while it is offline. @param {boolean} isConnected */
  setConnected(isConnected) {
    this.offline.hidden = isConnected;
    if (!isConnected) return;
    this.store.pause(undefined);
    this.outbox.send();
  }

  /** @param {Page} page */
  receive(page) {
    const isKnown = page.revision === this.store.revision && !this.store.isPaused;
    if (!this.outbox.receive(page) || isKnown) return;
    this.page = page;
    this.root.ariaBusy = "false";
    this.store.restart(page.revision);
    if (this.outbox.waiting.length) this.store.pause(undefined);
    this.summary.show(page);
    this.views.show(page.charts);
    this.root.classList.toggle("qm-exploring", Boolean(page.charts));
    this.panel.show(page);
    if (!this.drag?.isHeld) this.endDrag();
    const { aim } = this.store;
    const slider = aim && this.panel.rows.get(aim.key)?.slider;
    if (!this.drag) {
      const isNear = aim && slider?.root.isConnected && slider.root.matches(":hover, :focus");
      this.store.aim = null;
      if (isNear) this.approach(aim.key, slider.track, slider.root.valueAsNumber);
    }
    this.showWords();
    this.redraw();
  }

  /** @param {string} key @param {Track | Grid} track @param {Stop} value */
  approach(key, track, value) {
    if (!this.drag?.isHeld) this.store.aimAt(key, track, value, false);
  }

  /** @param {string} key @param {Track | Grid} track @param {Stop} value */
  move(key, track, value) {
    if (!this.drag?.isHeld) {
      this.summary.holdHeight(true);
      // Frames wait behind a tab's long job, which the drag has made pointless.
      if (!this.page.charts && !this.store.frames.has(key)) this.send({ kind: "drag" });
    }
    if (this.drag?.key !== key) this.frame = undefined;
    this.drag = { key, track, value, isHeld: true };
    this.store.aimAt(key, track, value, true);
    this.redraw();
  }

  release() {
    if (!this.drag?.isHeld) return;
    this.drag.isHeld = false;
    this.send({ kind: "slide", key: this.drag.key, value: this.drag.value });
  }

  cancel() {
    this.endDrag();
    this.panel.show(this.page);
    showPreviews([]);
    this.redraw();
  }

  endDrag() {
    this.drag = null;
    this.frame = undefined;
    this.summary.holdHeight(false);
  }

  /** The answer and the values beside the sliders always change together. */
  showWords() {
    const { drag } = this;
    if (drag) this.frame = this.store.frameNear(drag.key, drag.track, drag.value) ?? this.frame;
    const answer = (this.frame ?? this.page).answer;
    if (answer === this.answer) return;
    this.answer = answer;
    this.summary.showAnswer(answer);
    if (drag && this.frame) this.panel.showReadings(this.frame.readings, drag.key);
  }

  wantedCharts() {
    const { drag, frame, page, store } = this;
    const moved = drag && frame ? drag.key : "";
    const profileKey = frame?.profileMarks ? moved : page.charts?.touched;
    const surface = store.resources.get("surface");
    const isBehind = frame && !frame.surface && !frame.surfaceMarks;
    return {
      curve: { chart: frame ? frame.curve : page.charts?.curve, isStale: this.answer?.isProblem },
      surface: {
        chart: frame?.surface ?? surface?.chart,
        marks: frame?.surfaceMarks,
        isStale: isBehind,
      },
      profile: {
        chart: store.resources.get(`profile ${profileKey}`)?.chart,
        marks: frame?.profileMarks,
      },
    };
  }

  async draw() {
    this.showWords();
    this.panel.showGaps((key) => this.store.resources.get(`gaps ${key}`)?.gaps);
    this.views.showSurface(this.store.resources.get("surface"));
    if (!this.Plotly) return;
    if (this.frame?.tabCharts) await showPreviews(this.frame.tabCharts);
    const isLeft = await this.views.draw(this.Plotly, this.wantedCharts(), Boolean(this.frame));
    this.isDirty ||= isLeft;
  }

  /** Draws the latest state, skipping any that came and went during the last drawing. */
  redraw = async () => {
    this.isDirty = true;
    this.root.dataset.resting = "false";
    if (this.isDrawing) return;
    this.isDrawing = true;
    try {
      await new Promise(requestAnimationFrame);
      while (this.isDirty) {
        this.isDirty = false;
        await Promise.all([this.draw(), new Promise(requestAnimationFrame)]);
      }
    } finally {
      this.isDrawing = false;
    }
    const isWaiting = !this.Plotly || this.store.awaited !== null || this.store.isPaused;
    this.root.dataset.resting = String(!isWaiting);
  };
}

/** @type {Explorer | null} */
let explorer = null;
/** @type {Mount<PrefetchResponse> | null} */
let prefetcher = null;

watchConnection((isConnected) => explorer?.root.isConnected && explorer.setConnected(isConnected));

/** The page and its response are separate components, and either may come first. */
function connect() {
  if (!explorer || prefetcher?.data.model !== explorer.page.model) return;
  const { setStateValue, data } = prefetcher;
  explorer.store.post = (request) => setStateValue("request", request);
  explorer.store.take(data);
}

/** @param {Mount<PrefetchResponse>} mount */
export function receiveResponse(mount) {
  prefetcher = mount;
  connect();
}

/** @param {Mount<Page>} mount */
export default function (mount) {
  if (
    explorer?.root.parentElement !== mount.parentElement ||
    explorer.page.model !== mount.data.model
  ) {
    explorer?.root.remove();
    explorer = new Explorer(mount);
  }
  explorer.outbox.post = (outbox) => mount.setStateValue("outbox", outbox);
  explorer.receive(mount.data);
  connect();
}
