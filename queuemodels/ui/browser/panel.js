// The inputs, in sections. A row is made once and then updated, so that it keeps the focus.

import { menu, tickBox } from "./controls.js";
import { element, setChildren } from "./dom.js";
import { InputRow } from "./row.js";

/** @import {DragHandler, Page, Reading, Row, Section, Send} from "./types.js" */

export class Panel {
  /** @param {Send} send @param {DragHandler} dragHandler */
  constructor(send, dragHandler) {
    this.send = send;
    this.dragHandler = dragHandler;
    this.presets = menu(send, true);
    this.root = element("section", "qm-panel", { ariaLabel: "Inputs" });
    /** @type {Map<string, InputRow>} */
    this.rows = new Map();
    /** @type {Map<string, {root: HTMLElement, tick: ReturnType<typeof tickBox>}>} */
    this.headings = new Map();
    /** @type {Set<string>} */
    this.opened = new Set();
    /** @type {Map<string, Row>} */
    this.shown = new Map();
  }

  /** @param {Page} page */
  show(page) {
    this.presets.show(page.presets);
    const sections = page.panel.flatMap((section) => [
      this.heading(section),
      ...section.rows.map((row) => this.row(row)),
    ]);
    setChildren(this.root, [this.presets.root, ...sections]);
  }

  /** @param {Record<string, Reading>} readings @param {string} moved The key of the user's slider. */
  showReadings(readings, moved) {
    for (const [key, reading] of Object.entries(readings)) {
      this.rows.get(key)?.showReading(reading, key !== moved);
    }
  }

  /** @param {(key: string) => number[][] | undefined} gapsOf */
  showGaps(gapsOf) {
    for (const [key, row] of this.rows) {
      const gaps = gapsOf(key);
      if (gaps && gaps !== row.slider.gaps) row.slider.showGaps(gaps);
    }
  }

  /** @param {Section} section */
  heading({ title, hint, toggle }) {
    let made = this.headings.get(title);
    if (!made) {
      const tick = tickBox(this.send, true);
      const parts = [
        element("b", "", {}, [title]),
        element("small", "", {}, [hint ?? ""]),
        tick.root,
      ];
      made = { root: element("div", "qm-heading", {}, parts), tick };
      this.headings.set(title, made);
    }
    made.tick.show(toggle);
    return made.root;
  }

  /** @param {Row} row */
  row(row) {
    const group = row.group ?? row.key;
    const toggleDetails = () => {
      if (!this.opened.delete(group)) this.opened.add(group);
      this.row(this.shown.get(row.key) ?? row);
    };
    const made =
      this.rows.get(row.key) ?? new InputRow(row.key, this.send, this.dragHandler, toggleDetails);
    this.rows.set(row.key, made);
    this.shown.set(row.key, row);
    made.show(row, this.opened.has(group));
    return made.root;
  }
}
