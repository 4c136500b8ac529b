// Tick boxes and menus that show what Python sent, and send back what the user chose.

import { element, setText } from "./dom.js";

/** @import {Choice, Send, Toggle} from "./types.js" */

/** @param {Send} send @param {boolean} isLabelled */
export function tickBox(send, isLabelled) {
  const box = element("input", "", { type: "checkbox" });
  const words = element("span");
  const root = element("label", "qm-tick", {}, [box, words]);
  /** @param {Toggle | null | undefined} toggle */
  const show = (toggle) => {
    root.hidden = !toggle;
    if (!toggle) return;
    box.checked = toggle.isOn;
    box.ariaLabel = toggle.label;
    root.title = toggle.help ?? toggle.label;
    setText(words, isLabelled ? toggle.label : "");
    box.onchange = () => send({ kind: toggle.kind, key: toggle.key, value: box.checked });
  };
  return { root, box, show };
}

/** @param {Send} send @param {boolean} isLabelled */
export function menu(send, isLabelled) {
  const select = element("select");
  const words = element("span");
  const root = element("label", "qm-menu", {}, [words, select]);
  let listed = "";
  /** @param {Choice | null | undefined} choice */
  const show = (choice) => {
    root.hidden = !choice;
    if (!choice) return;
    if (listed !== JSON.stringify(choice.options)) {
      listed = JSON.stringify(choice.options);
      select.replaceChildren(...choice.options.map(([value, label]) => new Option(label, value)));
    }
    select.value = choice.value;
    select.ariaLabel = choice.label;
    setText(words, isLabelled ? choice.label : "");
    select.onchange = () => send({ kind: choice.kind, key: choice.key, value: select.value });
  };
  return { root, show };
}

/** A line's unit, which opens as a menu where there are others. @param {Send} send */
export function unitPicker(send) {
  const words = element("span");
  const { root: choices, show: showChoices } = menu(send, false);
  const root = element("span", "qm-unit", {}, [words, choices]);
  /** @param {string} label @param {Choice | undefined} choice */
  const show = (label, choice) => {
    setText(words, label);
    showChoices(choice);
    root.classList.toggle("qm-pickable", Boolean(choice));
  };
  return { root, show };
}

/**
 * A box whose text is never replaced while the user is typing in it.
 * @param {HTMLInputElement | HTMLTextAreaElement} box @param {(text: string) => void} enter
 */
export function typedBox(box, enter) {
  let isTyping = false;
  const finish = () => {
    if (isTyping) enter(box.value);
    isTyping = false;
    box.classList.remove("qm-typing");
  };
  box.addEventListener("input", () => {
    isTyping = true;
    box.classList.add("qm-typing");
  });
  box.addEventListener("change", finish);
  box.addEventListener("blur", finish);
  // Typing the same text again is no change to a browser, but it makes the value the user's own.
  if (box instanceof HTMLInputElement) {
    box.addEventListener("keydown", ({ key, isComposing }) => {
      if (key === "Enter" && !isComposing) finish();
    });
  }
  return (/** @type {string} */ text) => {
    if (isTyping || box.value === text) return;
    const isSelected =
      box.value !== "" && box.selectionEnd === box.value.length && !box.selectionStart;
    box.value = text;
    if (isSelected && box === document.activeElement) box.select();
  };
}
