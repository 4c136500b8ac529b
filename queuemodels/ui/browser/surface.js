// The surface's controls: what it shows, its axes, and when it is enlarged, its ranges.

import { menu, tickBox, typedBox } from "./controls.js";
import { element, setChildren, setText } from "./dom.js";

/** @import {Send, SurfaceBox, SurfaceControls, SurfaceResource} from "./types.js" */

/** @param {SurfaceBox} box @param {Send} send */
function numberBox({ key, label }, send) {
  const input = element("input", "qm-box", { type: "text", autocomplete: "off", ariaLabel: label });
  const show = typedBox(input, (value) => send({ kind: "surface", key, value }));
  return { root: element("label", "qm-tick", {}, [label, input]), input, show };
}

export class SurfaceBar {
  /** @param {Send} send */
  constructor(send) {
    this.send = send;
    this.menus = { quantity: menu(send, false), across: menu(send, true), up: menu(send, true) };
    this.toggles = {
      in_3d: tickBox(send, true),
      reoptimise: tickBox(send, true),
      zooms: tickBox(send, true),
    };
    this.enlarge = element("button", "qm-enlarge");
    this.status = element("small", "qm-status");
    this.problem = element("p", "qm-problem", { role: "alert" });
    this.settings = element("div", "qm-settings");
    /** @type {Map<string, ReturnType<typeof numberBox>>} */
    this.boxes = new Map();
    const { quantity, across, up } = this.menus;
    this.top = [quantity.root, this.status, this.toggles.in_3d.root, this.enlarge];
    this.axes = element("div", "qm-bar qm-axes", {}, [across.root, up.root]);
    this.below = element("div", "", {}, [this.axes, this.settings]);
  }

  /** @param {SurfaceControls | null} controls */
  show(controls) {
    for (const [name, made] of Object.entries(this.menus)) made.show(controls?.menus[name]);
    for (const [name, made] of Object.entries(this.toggles)) made.show(controls?.toggles[name]);
    const isEnlarged = Boolean(controls?.toggles.is_enlarged.isOn);
    this.enlarge.hidden = !controls;
    this.enlarge.ariaLabel =
      this.enlarge.title = `${isEnlarged ? "Shrink" : "Enlarge"} the surface`;
    setText(this.enlarge, isEnlarged ? "⤡ Shrink" : "⤢");
    this.enlarge.onclick = () =>
      this.send({ kind: "surface", key: "is_enlarged", value: !isEnlarged });
    // A measure's number is needed at any size.
    const boxes = (controls?.boxes ?? []).filter(({ key }) => isEnlarged || key === "number");
    const toggles = isEnlarged ? [this.toggles.reoptimise.root, this.toggles.zooms.root] : [];
    setChildren(this.settings, [...boxes.map(this.showBox), ...toggles]);
  }

  showBox = (/** @type {SurfaceBox} */ box) => {
    const name = `${box.key} ${box.label}`;
    const made = this.boxes.get(name) ?? numberBox(box, this.send);
    this.boxes.set(name, made);
    made.input.placeholder = box.hint;
    made.show(box.text);
    return made.root;
  };

  /** @param {SurfaceResource} surface */
  showState({ status = "", problem = "" }) {
    setText(this.status, status);
    this.status.title = status;
    setText(this.problem, problem);
    setChildren(this.below, [this.axes, this.settings, ...(problem ? [this.problem] : [])]);
  }
}
