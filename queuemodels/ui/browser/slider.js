// A slider that reports every move, by mouse, finger or key, and then the release.

import { element } from "./dom.js";

/** @import {DragHandler, Reading, Track} from "./types.js" */

export class Slider {
  /** @param {string} key @param {DragHandler} dragHandler */
  constructor(key, dragHandler) {
    this.root = element("input", "qm-slider", { type: "range" });
    /** @type {Track} */
    this.track = { low: 0, high: 1, step: 1 };
    /** @type {number | null} What the box shows for a value of 1; null if that is no multiple. */
    this.factor = 1;
    this.isHeld = false;
    /** @type {number[][]} */
    this.gaps = [];
    let isKeyDown = false;
    const release = () => {
      isKeyDown = false;
      if (!this.isHeld) return;
      this.isHeld = false;
      dragHandler.release();
    };
    const approach = () => dragHandler.approach(key, this.track, this.root.valueAsNumber);
    const listeners = {
      pointerenter: approach,
      focus: approach,
      input: () => {
        this.isHeld = true;
        dragHandler.move(key, this.track, this.root.valueAsNumber);
      },
      keydown: () => (isKeyDown = true),
      // A held key reports a change at every step, and is not let go until it comes up.
      change: () => isKeyDown || release(),
      keyup: release,
      pointerup: release,
      touchend: release,
      touchcancel: release,
      blur: release,
    };
    for (const [name, listener] of Object.entries(listeners)) {
      this.root.addEventListener(name, listener);
    }
  }

  /** @param {Track} track */
  setTrack(track) {
    if (this.isHeld) return;
    this.track = track;
    Object.assign(this.root, { min: track.low, max: track.high, step: track.step });
  }

  /** @param {Reading} reading @param {boolean} movesThumb */
  show(reading, movesThumb) {
    if (movesThumb && !this.isHeld) this.root.valueAsNumber = reading.value ?? this.track.high;
    this.root.ariaValueText = reading.text;
  }

  /** @param {number[][]} gaps The stretches that have no answer. */
  showGaps(gaps) {
    this.gaps = gaps;
    const { low, high } = this.track;
    const place = (/** @type {number} */ value) => `${(100 * (value - low)) / (high - low)}%`;
    const stops = gaps.map(
      ([from, to]) => `var(--track) ${place(from)}, #0000 0 ${place(to)}, var(--track) 0`,
    );
    this.root.style.setProperty(
      "--answered",
      `linear-gradient(90deg, ${["var(--track) 0", ...stops, "var(--track)"]})`,
    );
    this.root.dataset.gaps = JSON.stringify(gaps);
    const shown = (/** @type {number} */ end) => Number((end * (this.factor ?? 1)).toPrecision(3));
    const ranges = gaps.map((ends) => `from ${ends.map(shown).join(" to ")}`).join(", or ");
    const where = this.factor === null ? "where the track is striped" : ranges;
    this.root.title = gaps.length ? `No answer ${where}` : "";
  }
}
