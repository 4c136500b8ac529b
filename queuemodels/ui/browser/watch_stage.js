// Drawing one lane's places on a canvas: a token for each job or machine, or a bar where they are many.

import { roundUp } from "./linechart.js";

/** @import {Place} from "./watch_types.js" */
/** @typedef {{x: number, y: number}} Point */
/** @typedef {{x: number, width: number, height: number}} Box */
/** @typedef {{from: Point, to: Point, place: number, born: number}} Flight */

const MOST_TOKENS = 100;
const SHORTEST_LINE = 12;
const FLIGHT_MS = 320;
const MOST_FLIGHTS = 12;

/** The count or age that fills a place, given the most that it has had to show. */
export function roomFor(/** @type {Place} */ place, /** @type {number} */ most) {
  if (place.shape === "stations" || place.shape === "servers") return place.size;
  const marked = 1.2 * Math.max(0, ...place.marks.map(([, value]) => value));
  const usual = place.shape === "age" ? place.size : SHORTEST_LINE;
  const room = Math.max(usual, place.shape === "age" ? marked : Math.ceil(marked));
  return most > room ? roundUp(most) : room;
}

/**
 * How many moved into each place, and last out of the system, for these changes in their counts.
 * @param {number[]} changes
 */
export function flows(changes) {
  let sum = 0;
  const kept = [0, ...changes.map((change) => (sum += change))];
  return kept.map((count) => Math.max(...kept) - count);
}

/** Cells as large as will fit, filled by columns; a line's from the right. */
function grid(/** @type {Box} */ box, /** @type {number} */ room, /** @type {boolean} */ isLine) {
  const sizeWith = (/** @type {number} */ rows) =>
    Math.min(box.height / rows, box.width / Math.ceil(room / rows));
  const rows = [1, 2, 3, 4, 5, 6].reduce((best, n) => (sizeWith(n) > sizeWith(best) ? n : best));
  const size = Math.max(sizeWith(rows), 0); // a stage that is being removed has no room
  const centre = (/** @type {number} */ index) => {
    const along = (Math.floor(index / rows) + 0.5) * size;
    const y = (box.height - rows * size) / 2 + ((index % rows) + 0.5) * size;
    return { x: box.x + (isLine ? box.width - along : along), y };
  };
  return { size, centre };
}

export class Stage {
  /** @param {boolean} hasMarks @param {() => void} redraw Called when its size changes. */
  constructor(hasMarks, redraw) {
    this.hasMarks = hasMarks;
    this.root = document.createElement("canvas");
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.root.getContext("2d"));
    /** @type {Flight[]} */
    this.flights = [];
    /** @type {Box[]} */
    this.boxes = [];
    /** @type {Place[]} */
    this.places = [];
    /** @type {number[]} */
    this.rooms = [];
    this.em = 16;
    this.isMeasured = false;
    new ResizeObserver(() => {
      this.isMeasured = false;
      redraw();
    }).observe(this.root);
  }

  /** Each place is drawn under its heading. @param {Element[]} headings */
  measure(headings) {
    const { x, width, height } = this.root.getBoundingClientRect();
    this.em = parseFloat(getComputedStyle(this.root).fontSize);
    this.root.width = width * devicePixelRatio;
    this.root.height = height * devicePixelRatio;
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    const forMarks = this.hasMarks ? 1.1 * this.em : 0;
    this.boxes = headings.map((heading) => {
      const box = heading.getBoundingClientRect();
      return { x: box.x - x, width: box.width, height: height - forMarks };
    });
    this.isMeasured = true;
  }

  /** @param {number} at */
  hasTokens = (at) => this.places[at].shape !== "age" && this.rooms[at] <= MOST_TOKENS;

  /** @param {number} at */
  gridOf = (at) => grid(this.boxes[at], this.rooms[at] || 1, this.places[at].shape === "line");

  /**
   * Sends tokens between the places, to show how the counts changed.
   * @param {number[]} before @param {number[]} after @param {number[]} lost @param {number} born
   */
  launch(before, after, lost, born) {
    if (!this.isMeasured || !this.places.every((_, at) => this.hasTokens(at))) return;
    const y = this.boxes[0].height / 2;
    const spot = (/** @type {number} */ at, /** @type {number} */ count) =>
      this.gridOf(at).centre(Math.max(count - 1, 0));
    let from = { x: 0, y };
    flows(after.map((count, at) => count - before[at] + lost[at])).forEach((flow, at) => {
      const isExit = at === after.length;
      if (!isExit && !before[at] && !after[at]) return; // passed straight through
      const to = isExit ? { x: this.root.clientWidth + this.em, y } : spot(at, after[at]);
      if (flow) this.flights.push({ from, to, born, place: after[at] > before[at] ? at : -1 });
      if (isExit) return;
      if (lost[at]) this.flights.push({ from: to, to: { x: to.x, y: 4 * y }, born, place: -1 });
      from = spot(at, this.places[at].shape === "line" ? 1 : before[at]);
    });
    this.flights = this.flights.slice(-MOST_FLIGHTS);
  }

  /**
   * @param {(number | null)[]} values @param {number} now In milliseconds.
   * @param {{token: string, state: string, ink: string}} colours
   */
  draw(values, colours, now) {
    const { pen } = this;
    pen.clearRect(0, 0, this.root.width, this.root.height);
    this.flights = this.flights.filter((flight) => now - flight.born < FLIGHT_MS);
    values.forEach((value, at) => {
      const onTheWay = this.flights.filter((flight) => flight.place === at).length;
      if (this.hasTokens(at)) this.drawTokens(at, Number(value) - onTheWay, colours);
      else this.drawBar(at, value, colours);
    });
    const line = this.places.findIndex((place) => place.shape === "line");
    for (const { from, to, born } of this.flights) {
      const done = 1 - (1 - Math.max(now - born, 0) / FLIGHT_MS) ** 2;
      const point = { x: from.x + done * (to.x - from.x), y: from.y + done * (to.y - from.y) };
      this.disc(point, 0.4 * this.gridOf(Math.max(line, 0)).size, colours.token);
    }
  }

  /** @param {number} at @param {number} count @param {Record<string, string>} colours */
  drawTokens(at, count, { token, state, ink }) {
    const { shape, marks, size: stations } = this.places[at];
    const { size, centre } = this.gridOf(at);
    const marked = Math.max(0, ...marks.map(([, value]) => value));
    for (let index = 0; index < Math.max(stations, marked, count); index++) {
      const point = centre(index);
      const corner = { x: point.x - 0.46 * size, y: point.y - 0.46 * size };
      const showsState = shape === "servers" && index < Math.max(count, 1);
      if (shape === "line") this.disc(point, 0.4 * size, ink, 0.14);
      else if (showsState) this.box(corner, 0.92 * size, 0.92 * size, state);
      else this.box(corner, 0.92 * size, 0.92 * size, ink, 0.14);
      if (index >= count) continue;
      if (shape === "servers") this.disc(point, 0.32 * size, "#fff");
      this.disc(point, (shape === "servers" ? 0.26 : shape === "line" ? 0.4 : 0.36) * size, token);
    }
    for (const [, value] of marks) {
      const { x, y } = centre(value - 1);
      this.pen.beginPath();
      this.pen.arc(x, y, 0.44 * size, 0, 2 * Math.PI);
      Object.assign(this.pen, { strokeStyle: ink, globalAlpha: 1, lineWidth: 2 }).stroke();
    }
    this.labelMarks(at, (value) => centre(value - 1).x, ink);
  }

  /** @param {number} at @param {number | null} value @param {Record<string, string>} colours */
  drawBar(at, value, { token, state, ink }) {
    const { x, width, height } = this.boxes[at];
    const { shape, marks } = this.places[at];
    const length = (/** @type {number} */ amount) => (width * amount) / (this.rooms[at] || 1);
    const end = (/** @type {number} */ amount) =>
      shape === "line" ? x + width - length(amount) : x + length(amount);
    const y = 0.15 * height;
    this.box(
      { x, y },
      width,
      0.7 * height,
      value === null ? state : ink,
      value === null ? 1 : 0.14,
    );
    if (value) this.box({ x: Math.min(end(0), end(value)), y }, length(value), 0.7 * height, token);
    for (const [, mark] of marks) this.box({ x: end(mark) - 1.5, y: 0 }, 3, height, ink);
    this.labelMarks(at, end, ink);
  }

  /** @param {number} at @param {(value: number) => number} xOf @param {string} ink */
  labelMarks(at, xOf, ink) {
    const { pen, em } = this;
    const box = this.boxes[at];
    Object.assign(pen, { font: `600 ${0.85 * em}px sans-serif`, fillStyle: ink, globalAlpha: 1 });
    let free = box.x; // marks come from left to right
    for (const [label, value] of this.places[at].marks) {
      const { width } = pen.measureText(label);
      const left = Math.max(Math.min(xOf(value) - width / 2, box.x + box.width - width), free);
      pen.fillText(label, left, box.height + 0.9 * em);
      free = left + width + 0.5 * em;
    }
  }

  /** @param {Point} point @param {number} radius @param {string} fillStyle */
  disc({ x, y }, radius, fillStyle, globalAlpha = 1) {
    this.pen.beginPath();
    this.pen.arc(x, y, Math.max(radius, 0), 0, 2 * Math.PI);
    Object.assign(this.pen, { fillStyle, globalAlpha }).fill();
  }

  /** @param {Point} corner @param {number} width @param {number} height @param {string} fillStyle */
  box({ x, y }, width, height, fillStyle, globalAlpha = 1) {
    this.pen.beginPath();
    this.pen.roundRect(x, y, width, height, Math.max(Math.min(width, height) / 6, 0));
    Object.assign(this.pen, { fillStyle, globalAlpha }).fill();
  }
}
