// Which of a slider's stops to ask for first.

/** @import {Track} from "./types.js" */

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

/** @param {Track} track @param {number} value */
export function nearestStop(track, value) {
  return valueAt(track, placeOf(track, value));
}

/**
 * Near before far, coarse before fine, and ahead of the hand before behind it.
 * @param {Track} track @param {number} value @param {number} direction −1, 0 or 1
 */
export function stopsByUrgency(track, value, direction) {
  const last = lastPlace(track);
  const here = placeOf(track, value);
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
