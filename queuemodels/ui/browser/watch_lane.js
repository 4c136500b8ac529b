// One lane of Watch: its policy, its state, its places and its bill, at any moment.

import { element, setText } from "./dom.js";
import { Stage } from "./watch_stage.js";

/** @import {Lane, Place, Stretch} from "./watch_types.js" */

const CHARGE_MS = 1600;
const MOST_POINTS = 400;
const POINTS_WITH_JUMPS = 60; // later charges barely move the line, and may be many in one
const SMALL = new Intl.NumberFormat("en", {
  minimumSignificantDigits: 3,
  maximumSignificantDigits: 3,
});
const [CENTS, WHOLE] = [2, 0].map(
  (digits) =>
    new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }),
);

/** @param {number} value */
export const amountText = (value) =>
  (value >= 100 || !value ? WHOLE : value >= 1 ? CENTS : SMALL).format(value);
/** @param {number} value */
export const timeText = (value) => (value >= 100 || !value ? WHOLE : SMALL).format(value);

/** The last event at or before a time. @param {Lane} lane @param {number} time */
export function eventAt({ times }, time) {
  let [low, high] = [0, times.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = times[middle] <= time ? [middle, high] : [low, middle];
  }
  return low;
}

/** Between events the bill grows steadily. @param {Lane} lane @param {number} time */
export function billAt(lane, time) {
  const { times, bill, billedTime, charges } = lane;
  const at = eventAt(lane, time);
  const next = Math.min(at + 1, times.length - 1);
  const share = next > at ? (time - times[at]) / (times[next] - times[at]) : 0;
  const dueNext = charges.reduce((sum, [, amounts]) => sum + amounts[next], 0);
  const spent = bill[at] + share * Math.max(bill[next] - dueNext - bill[at], 0);
  const over = billedTime[at] + share * (billedTime[next] - billedTime[at]);
  return { spent, cost: over ? spent / over : 0 };
}

/** The running cost between two times. @param {Lane} lane @param {number} from @param {number} to */
export function costLine(lane, from, to) {
  if (to <= from) return { x: [], y: [], colour: lane.colour };
  const x = [from];
  const spacing = (to / from) ** (1 / MOST_POINTS);
  for (const time of lane.times) {
    if (time >= to || time <= spacing * x[x.length - 1]) continue;
    if (x.length < POINTS_WITH_JUMPS) x.push(time * (1 - 1e-9));
    x.push(time);
  }
  x.push(to);
  return { x, y: x.map((time) => billAt(lane, time).cost), colour: lane.colour };
}

/** @param {Lane} lane @param {number} time */
export function valuesAt(lane, time) {
  const at = eventAt(lane, time);
  return lane.places.map(({ shape, values: { [at]: value } }) =>
    shape === "age" && value !== null ? value + time - lane.times[at] : value,
  );
}

/** @param {Place} place @param {number} at */
const lostBy = (place, at) => place.losses.reduce((sum, [, counts]) => sum + counts[at], 0);

export class LaneView {
  /** @param {Lane} lane @param {Stretch} stretch @param {() => void} redraw */
  constructor(lane, { words, lanes }, redraw) {
    this.words = words;
    this.stage = new Stage(
      lanes.some(({ places }) => places.some(({ marks }) => marks.length)),
      redraw,
    );
    this.state = element("span", "qm-state");
    this.cost = element("b", "qm-running");
    this.spent = element("span", "qm-spent");
    this.charge = element("span", "qm-charge");
    this.counts = lane.places.map(() => element("b"));
    this.losses = lane.places.map(() => element("small"));
    this.headings = lane.places.map(({ label, shape }, at) =>
      element("div", `qm-place qm-${shape}`, {}, [`${label} `, this.counts[at], this.losses[at]]),
    );
    const exact = lane.exact === null ? "grows for ever" : `exact ${amountText(lane.exact)}`;
    const title = [element("b", "", {}, [lane.label]), element("span", "", {}, [lane.policy])];
    this.root = element("section", "qm-lane", { ariaLabel: lane.label }, [
      element("header", "", {}, [...title, this.state]),
      element("div", "qm-places", {}, this.headings),
      this.stage.root,
      element("div", "qm-bill", {}, [
        element("div", "", {}, [this.cost, element("span", "qm-exact", {}, [exact])]),
        element("span", "", {}, [words.cost]),
        ...(lane.breaksLimits ? [element("b", "qm-broken", {}, ["Breaks the promise"])] : []),
        this.spent,
        this.charge,
      ]),
    ]);
    this.root.style.setProperty("--lane", lane.colour);
    this.shownTime = 0;
    this.chargedAt = 0;
  }

  /**
   * @param {Lane} lane @param {number} time @param {number[]} rooms
   * @param {{now: number, ink: string, isMoving: boolean}} frame
   */
  show(lane, time, rooms, { now, ink, isMoving }) {
    const [was, at] = [eventAt(lane, this.shownTime), eventAt(lane, time)];
    const values = valuesAt(lane, time);
    const look = lane.stateLooks[lane.states[at]];
    Object.assign(this.stage, { places: lane.places, rooms });
    if (!this.stage.isMeasured) this.stage.measure(this.headings);
    if (isMoving && at > was) {
      const before = valuesAt(lane, this.shownTime).map(Number);
      const lost = lane.places.map((place) => lostBy(place, at) - lostBy(place, was));
      this.stage.launch(before, values.map(Number), lost, now);
    }
    this.stage.draw(values, { token: lane.colour, state: look.colour, ink }, now);
    setText(this.state, look.label);
    this.state.style.setProperty("--state", look.colour);
    lane.places.forEach((place, index) => {
      setText(this.counts[index], this.countText(place, values[index]));
      const losses = place.losses.map(([label, n]) => ` · ${WHOLE.format(n[at])} ${label}`);
      setText(this.losses[index], losses.join(""));
    });
    this.showBill(lane, time);
    if (at !== was || time !== this.shownTime) this.showCharge(lane, was, at, now);
    this.shownTime = time;
  }

  /** @param {Place} place @param {number | null} value */
  countText({ shape, size }, value) {
    if (value === null) return "down";
    if (shape === "age") return `${timeText(value)} ${this.words.times}`;
    if (shape === "servers" && size === 1) return "";
    return WHOLE.format(value) + (shape === "line" ? "" : `/${WHOLE.format(size)}`);
  }

  /** @param {Lane} lane @param {number} time */
  showBill(lane, time) {
    const { spent, cost } = billAt(lane, time);
    setText(this.cost, amountText(cost));
    setText(this.spent, `${this.words.bill} ${amountText(spent)} ${this.words.currency}`);
  }

  /** @param {Lane} lane @param {number} was @param {number} at @param {number} now */
  showCharge(lane, was, at, now) {
    const due = lane.charges.find(([, amounts]) => at > was && amounts[at] > 0);
    if (due) {
      setText(this.charge, `+${amountText(due[1][at])} ${due[0]}`);
      this.chargedAt = now;
    } else if (at < was || now - this.chargedAt > CHARGE_MS) setText(this.charge, "");
  }
}
