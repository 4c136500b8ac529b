// The stops of a slider, or of the surface's grid, and which of them to ask for first.

/** @import {Grid, Stop, Track} from "./types.js" */

const MOST_STOPS = 128;
const COARSEST = 16;

/** @param {Track} track @param {number} place */
function valueAt({ low, step }, place) {
  return Number((low + place * step).toPrecision(12));
}

/** @param {Track} track */
function lastPlace({ low, high, step }) {
  return Math.floor((high - low) / step + 1e-9);
}

/** @param {Track} track @param {number} value */
function placeOf(track, value) {
  return Math.min(Math.max(Math.round((value - track.low) / track.step), 0), lastPlace(track));
}

/** @param {Track | Grid} track @param {number} value */
export function nearestStop(track, value) {
  return "axes" in track ? value : valueAt(track, placeOf(track, value));
}

/** The grid's point nearest to a place on the chart. @param {Track | Grid} grid @param {number[]} at */
export function nearestPoint(grid, ...at) {
  return ("axes" in grid ? grid.axes : []).map(({ places, values }, axis) => {
    const distances = places.map((place) => Math.abs(place - at[axis]));
    return values[distances.indexOf(Math.min(...distances))];
  });
}

/** @param {Grid} grid @param {Stop} stop */
function cellOf({ axes }, stop) {
  return axes.map(({ values }, axis) => values.indexOf([stop].flat()[axis]));
}

/** @param {Track | Grid} track @param {Stop} one @param {Stop} other */
export function distance(track, one, other) {
  if (!("axes" in track)) return Math.abs(Number(one) - Number(other));
  const [[x, y], [otherX, otherY]] = [cellOf(track, one), cellOf(track, other)];
  return Math.hypot(x - otherX, y - otherY);
}

/** A grid has too many points to ask for all. @param {Grid} grid @param {Stop} stop */
function pointsAround(grid, stop) {
  const [x, y] = cellOf(grid, stop);
  const steps = [0, 1, -1];
  return steps
    .flatMap((across) => steps.map((up) => [x + across, y + up]))
    .map((cell) => grid.axes.map(({ values }, axis) => values[cell[axis]]))
    .filter((point) => !point.some((value) => value === undefined));
}

/**
 * Near before far, coarse before fine, and ahead of the hand before behind it.
 * @param {Track | Grid} track @param {Stop} value @param {number} direction −1, 0 or 1
 * @returns {Stop[]}
 */
export function stopsByUrgency(track, value, direction) {
  if ("axes" in track) return pointsAround(track, value);
  const last = lastPlace(track);
  const here = placeOf(track, Number(value));
  const stride = Math.ceil((last + 1) / MOST_STOPS);
  const places = new Set([here, here + 1, here - 1, last]);
  for (let place = 0; place < last; place += stride) places.add(place);
  const delay = (/** @type {number} */ place) => {
    if (Math.abs(place - here) <= (direction ? 0 : 1)) return 0;
    const count = Math.round(place / stride);
    const coarseness = Math.min(count & -count || COARSEST, COARSEST);
    const distance = Math.abs(place - here) / stride + 6;
    return (distance / coarseness) * ((place - here) * direction < 0 ? 6 : 1);
  };
  return [...places]
    .filter((place) => place >= 0 && place <= last)
    .sort((a, b) => delay(a) - delay(b))
    .map((place) => valueAt(track, place));
}
