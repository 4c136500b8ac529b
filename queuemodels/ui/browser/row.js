// One input on one line. Its help and its distribution open below it, and so does its message.

import { menu, tickBox, typedBox, unitPicker } from "./controls.js";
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
    this.unit = unitPicker(send);
    this.note = element("span");
    this.caption = "";
    this.problem = element("div", "qm-problem qm-beside", { role: "alert" });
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
    const name = element("div", "qm-name", {}, [
      this.label,
      element("small", "", {}, [this.unit.root, this.note]),
    ]);
    const { tick, slider, box, choice, more, details } = this;
    this.parts = [tick.root, name, slider.root, box, choice.root, more, details];
    this.root = element("div", "qm-row");
    this.root.dataset.key = key;
  }

  /** @param {Row} row @param {boolean} isOpen */
  show(row, isOpen) {
    setText(this.label, row.label);
    this.unit.show(row.unit ?? "", row.units);
    this.caption = row.caption ?? "";
    this.label.title = row.unit ? `${row.label} (${row.unit})` : row.label;
    this.tick.show(row.toggle);
    this.choice.show(row.choice);
    this.family.show(row.family);
    this.root.classList.toggle("qm-example", Boolean(row.isExample));
    this.root.classList.toggle("qm-free", row.toggle?.kind === "hold" && !row.toggle.isOn);
    this.slider.root.hidden = this.box.hidden = !row.track;
    this.slider.root.ariaLabel = this.label.title;
    this.box.ariaLabel = `${this.label.title}, exact value`;
    this.box.title = row.isExample ? "The example's value, until you set it" : "";
    this.box.ariaInvalid = String(Boolean(row.problem));
    this.showProblem(row);
    this.slider.factor = row.factor ?? null;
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
    const hasUnit = Boolean(this.unit.root.firstChild?.textContent);
    const notes = [reading.note, this.caption].filter(Boolean).join(" · ");
    setText(this.note, notes && hasUnit ? ` · ${notes}` : notes);
    this.note.title = notes;
  }

  /** Text with several meanings comes with a button for each. @param {Row} row */
  showProblem({ key, problem }) {
    const isNew = this.problem.dataset.text !== problem?.text;
    if (problem && isNew) {
      const choice = (/** @type {string} */ value) =>
        element("button", "qm-button", { onclick: () => this.send({ kind: "type", key, value }) }, [
          value,
        ]);
      this.problem.replaceChildren(problem.text, ...problem.choices.map(choice));
      this.problem.dataset.text = problem.text;
    }
    const isAppearing = problem && !this.problem.isConnected;
    setChildren(this.root, problem ? [...this.parts, this.problem] : this.parts);
    if (isAppearing) this.problem.scrollIntoView({ block: "nearest" });
  }

  showList = (/** @type {ListBox} */ list) => {
    const made = this.lists.get(list.name) ?? listBox(list, this.send);
    this.lists.set(list.name, made);
    made.box.readOnly = list.isFixed;
    made.show(list.text);
    return made.root;
  };
}
