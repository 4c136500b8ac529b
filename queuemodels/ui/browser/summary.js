// The top of the page: the title and actions, the answer, and the tabs.

import { element, setChildren, setText } from "./dom.js";

/** @import {Answer, Page, Send} from "./types.js" */

const SAVE_HELP = "Download the scenario as a file. The address holds it too, as a link to share.";
const REPORT_HELP = "Download a report that works offline and prints well.";

export class Summary {
  /** @param {Send} send */
  constructor(send) {
    this.send = send;
    /** @param {string} label @param {string} title @param {import("./types.js").Message} message */
    const button = (label, title, message) =>
      element("button", "qm-button", { title, onclick: () => send(message) }, [label]);
    this.title = element("h1");
    this.pin = button("Pin", "", { kind: "pin" });
    this.report = button("Report", REPORT_HELP, { kind: "download", key: "report" });
    const save = button("Save", SAVE_HELP, { kind: "download", key: "scenario" });
    this.header = element("header", "qm-header", {}, [this.title, this.pin, save, this.report]);
    this.warning = element("p", "qm-problem", { role: "alert" });
    this.answer = element("p", "qm-answer", { role: "status" });
    this.problem = element("p", "qm-problem", { role: "alert" });
    this.notes = element("div", "qm-notes");
    this.offers = element("div", "qm-offers");
    this.headline = element("dl", "qm-headline");
    this.root = element("div", "qm-summary", {}, [this.notes, this.offers, this.headline]);
    this.tabs = element("div", "qm-tabs", { role: "tablist", onkeydown: this.moveFocus });
  }

  /** @param {Page} page */
  show(page) {
    setText(this.title, page.title);
    setText(this.warning, page.warning);
    setText(this.pin, page.actions.pinLabel);
    this.pin.title = page.actions.pinHelp;
    // Only dimmed: the click that leaves a box must still count, after the edit that it ends.
    this.pin.classList.toggle("qm-dim", !page.actions.canPin);
    this.report.classList.toggle("qm-dim", !page.actions.canReport);
    const offer = (/** @type {string} */ value) =>
      [...this.offers.querySelectorAll("button")].find((old) => old.textContent === value) ??
      element("button", "qm-button", { onclick: () => this.send({ kind: "offer", value }) }, [
        value,
      ]);
    setChildren(this.offers, page.offers.map(offer));
    if (!this.tabs.children.length) this.tabs.append(...page.tabs.map(this.tab));
    this.selectTab(page.tab);
  }

  /** @param {Answer} answer */
  showAnswer({ text, isProblem, notes, headline }) {
    const sentence = isProblem ? this.problem : this.answer;
    setText(sentence, text);
    const warnings = this.warning.textContent ? [this.warning] : [];
    setChildren(this.root, [...warnings, sentence, this.notes, this.offers, this.headline]);
    this.notes.replaceChildren(...notes.map((note) => element("p", "qm-note", {}, [note])));
    this.headline.replaceChildren(
      ...headline.map(({ label, value, unit }) =>
        element("div", "", {}, [
          element("dt", "", {}, [label]),
          element("dd", "", {}, [`${value} `, element("small", "", {}, [unit])]),
        ]),
      ),
    );
  }

  /** During a drag a longer sentence must not push the charts about. @param {boolean} isHeld */
  holdHeight(isHeld) {
    this.root.style.height = isHeld ? `${this.root.getBoundingClientRect().height}px` : "";
    this.root.classList.toggle("qm-held", isHeld);
    // Or a screen reader would read out every frame.
    this.answer.ariaLive = this.problem.ariaLive = isHeld ? "off" : null;
  }

  tab = (/** @type {string} */ value) => {
    const onclick = () => {
      this.selectTab(value);
      this.send({ kind: "view", key: "tab", value });
    };
    return element("button", "", { role: "tab", onclick }, [value]);
  };

  /** @param {string} name */
  selectTab(name) {
    for (const tab of this.tabs.querySelectorAll("button")) {
      tab.ariaSelected = String(tab.textContent === name);
      tab.tabIndex = tab.textContent === name ? 0 : -1;
    }
  }

  moveFocus = (/** @type {KeyboardEvent} */ event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const tabs = [...this.tabs.querySelectorAll("button")];
    const place = tabs.findIndex((tab) => tab === event.target);
    if (step) tabs.at((place + step) % tabs.length)?.focus();
  };
}
