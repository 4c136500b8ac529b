// One input on one line. Its help and its distribution open below it.

import { menu, tickBox, typedBox } from "./controls.js";
import { element, setChildren, setText } from "./dom.js";
import { Slider } from "./slider.js";

/** @import {DragHandler, ListBox, Reading, Row, Send} from "./types.js" */

/** @param {ListBox} list @param {Send} send */
function listBox({ key, name, label, help }, send) {
  const box = element("textarea", "", { title: help, ariaLabel: label });
  const show = typedBox(box, (value) => send({ kind: "list", key, name, value }));
  return { root: element("label", "qm-list", {}, [label, box]), box, show };
}

export class InputRow {
  /** @param {string} key @param {Send} send @param {DragHandler} dragHandler @param {() => void} toggleDetails */
  constructor(key, send, dragHandler, toggleDetails) {
    this.send = send;
    this.tick = tickBox(send, false);
    this.label = element("span", "qm-label");
    this.unit = element("small");
    this.slider = new Slider(key, dragHandler);
    this.box = element("input", "qm-box", { type: "text", autocomplete: "off" });
    this.showText = typedBox(this.box, (value) => send({ kind: "type", key, value }));
    this.choice = menu(send, false);
    this.family = menu(send, true);
    this.more = element("button", "qm-more", { onclick: toggleDetails });
    this.help = element("p");
    this.details = element("div", "qm-details");
    /** @type {Map<string, ReturnType<typeof listBox>>} */
    this.lists = new Map();
    const name = element("div", "qm-name", {}, [this.label, this.unit]);
    name.onclick = () => this.root.classList.contains("qm-off") && this.tick.box.click();
    const { tick, slider, box, choice, more, details } = this;
    const parts = [tick.root, name, slider.root, box, choice.root, more, details];
    this.root = element("div", "qm-row", {}, parts);
    this.root.dataset.key = key;
  }

  /** @param {Row} row @param {boolean} isOpen */
  show(row, isOpen) {
    setText(this.label, row.label);
    setText(this.unit, row.caption ?? row.unit ?? "");
    this.label.title = this.unit.title = row.unit ? `${row.label} (${row.unit})` : row.label;
    this.tick.show(row.toggle);
    this.choice.show(row.choice);
    this.family.show(row.family);
    this.root.classList.toggle("qm-off", !row.track && !row.choice);
    this.root.classList.toggle("qm-free", row.toggle?.kind === "hold" && !row.toggle.isOn);
    this.slider.root.hidden = this.box.hidden = !row.track;
    this.slider.root.ariaLabel = this.label.title;
    this.box.ariaLabel = `${this.label.title}, exact value`;
    this.box.ariaInvalid = String(Boolean(row.isRejected));
    if (row.track) this.slider.setTrack(row.track);
    if (row.reading && !this.slider.isHeld) this.showReading(row.reading, true);
    this.more.ariaLabel = `About ${row.label}`;
    this.more.title = row.group ? "Help and distribution" : "Help";
    this.more.classList.toggle("qm-has-family", Boolean(row.family));
    this.more.ariaExpanded = String(isOpen);
    this.details.hidden = !isOpen;
    setText(this.help, row.help);
    setChildren(this.details, [
      this.help,
      this.family.root,
      ...(row.lists ?? []).map(this.showList),
    ]);
  }

  /** @param {Reading} reading @param {boolean} movesThumb */
  showReading(reading, movesThumb) {
    this.slider.show(reading, movesThumb);
    this.showText(reading.text);
  }

  showList = (/** @type {ListBox} */ list) => {
    const made = this.lists.get(list.name) ?? listBox(list, this.send);
    this.lists.set(list.name, made);
    made.box.readOnly = list.isFixed;
    made.show(list.text);
    return made.root;
  };
}
