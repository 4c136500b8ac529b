// The inputs, in sections. A row is made once and then updated, so that it keeps the focus.

import { menu, tickBox } from "./controls.js";
import { element, setChildren, setText } from "./dom.js";
import { InputRow } from "./row.js";

/** @import {DragHandler, Page, Reading, Row, Section, Send} from "./types.js" */

/** A section's title, with a tick box for each thing that it leaves out. */
class Heading {
  /** @param {Send} send @param {Section} section */
  constructor(send, { title, hint }) {
    this.send = send;
    this.words = [element("b", "", {}, [title]), element("small", "", {}, [hint ?? ""])];
    this.menu = menu(send, false);
    /** @type {Map<string, ReturnType<typeof tickBox>>} */
    this.ticks = new Map();
    this.root = element("div", "qm-heading");
  }

  /** @param {Section} section */
  show(section) {
    const ticks = (section.ticks ?? []).map((toggle) => {
      const tick = this.ticks.get(toggle.key) ?? tickBox(this.send, true);
      this.ticks.set(toggle.key, tick);
      tick.show(toggle);
      return tick.root;
    });
    this.menu.show(section.menu);
    setChildren(this.root, [...this.words, ...ticks, this.menu.root]);
  }
}

export class Panel {
  /** @param {Send} send @param {DragHandler} dragHandler */
  constructor(send, dragHandler) {
    this.send = send;
    this.dragHandler = dragHandler;
    this.presets = menu(send, true);
    this.root = element("section", "qm-panel", { ariaLabel: "Inputs" });
    this.footnote = element("span");
    this.leaveOut = element("button", "", { onclick: () => send({ kind: "leaveOut" }) });
    this.foot = element("p", "qm-footnotes", {}, [this.footnote, this.leaveOut]);
    /** @type {Map<string, InputRow>} */
    this.rows = new Map();
    /** @type {Map<string, Heading>} */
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
    const { example, leaveOut, calendar } = page.footnotes;
    setText(this.footnote, `${calendar} ${example} `.trimStart());
    setText(this.leaveOut, leaveOut);
    this.leaveOut.hidden = !leaveOut;
    setChildren(this.root, [this.presets.root, ...sections, this.foot]);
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
  heading(section) {
    const made = this.headings.get(section.title) ?? new Heading(this.send, section);
    this.headings.set(section.title, made);
    made.show(section);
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
