// Charts that work as sliders.

import { pointerOnPlot } from "./internals.js";

/** @import {DragHandler, Stop, Trial} from "./types.js" */

/**
 * @param {any} root A plot.
 * @param {DragHandler} dragHandler
 * @param {() => Trial | null | undefined} trialOf What a drag moves just now, if anything.
 * @param {(trial: Trial, x: number, y: number) => Stop} stopAt
 */
export function followPointer(root, dragHandler, trialOf, stopAt) {
  let isDown = false;
  /** @param {PointerEvent} event @param {"approach" | "move"} action */
  const report = (event, action) => {
    const trial = trialOf();
    if (!trial || !root.layout?.xaxis) return false;
    const { x, y, isInside } = pointerOnPlot(root, event);
    if (isInside || isDown) dragHandler[action](trial.key, trial.track, stopAt(trial, x, y));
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

/**
 * For a plot on which a drag zooms or turns the view. Plotly reports a click at the start of every
 * turn, so a still pointer is checked here.
 * @param {any} plot @param {(x: number, y: number) => void} pick
 */
export function reportClicks(plot, pick) {
  /** @type {any} */
  let hovered;
  /** @type {{event: PointerEvent, hovered: any} | undefined} */
  let pressed;
  const send = (/** @type {any} */ point) => point && pick(point.x, point.y);
  plot.on("plotly_click", (/** @type {any} */ event) => {
    if (plot.layout.dragmode && !plot.layout.scene) send(event.points[0]);
  });
  plot.on("plotly_hover", (/** @type {any} */ event) => (hovered = event.points[0]));
  plot.on("plotly_unhover", () => (hovered = undefined));
  const press = (/** @type {PointerEvent} */ event) => (pressed = { event, hovered });
  const lift = (/** @type {PointerEvent} */ event) => {
    if (!plot.layout.scene || !pressed || !(event.target instanceof HTMLCanvasElement)) return;
    const moved = Math.hypot(event.x - pressed.event.x, event.y - pressed.event.y);
    if (moved < 4) send(hovered ?? pressed.hovered);
  };
  plot.addEventListener("pointerdown", press, true);
  plot.addEventListener("pointerup", lift, true);
}
