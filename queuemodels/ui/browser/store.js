// The frames and charts that have come for the present page, and the request for more.

import { stopsByUrgency } from "./stops.js";

/** @import {Chart, PrefetchResponse, Frame, Track} from "./types.js" */

const FRAMES_A_REQUEST = 40;
const STOPS_A_SURFACE = 4;

/** @template T @param {Map<number, T> | undefined} known @param {number} value */
function nearest(known, value) {
  const distance = (/** @type {number} */ other) => Math.abs(other - value);
  const values = [...(known?.keys() ?? [])].sort((a, b) => distance(a) - distance(b));
  return known?.get(values[0]);
}

export class Store {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    /** @type {(request: object) => void} */
    this.post = () => {};
    this.revision = 0;
    this.lastRequest = 0;
    /** @type {number | null} The request whose response is awaited; 0 comes with the page. */
    this.awaited = 0;
    this.hasMore = false;
    this.isPaused = false;
    this.withCharts = false;
    /** @type {{key: string, track: Track, value: number, direction: number} | null} */
    this.aim = null;
    /** @type {Map<string, Map<number, Frame>>} */
    this.frames = new Map();
    /** @type {Map<string, Map<number, Chart | null>>} */
    this.surfaces = new Map();
    /** @type {Map<string, any>} The other resources, by name. */
    this.resources = new Map();
  }

  /** @param {number} revision @param {boolean} withCharts */
  restart(revision, withCharts) {
    Object.assign(this, { revision, withCharts, awaited: 0, isPaused: false, hasMore: true });
    for (const known of [this.frames, this.surfaces, this.resources]) known.clear();
  }

  /** An edit outdates every frame but those of its own slider. @param {string | undefined} key */
  pause(key) {
    this.isPaused = true;
    for (const other of this.frames.keys()) {
      if (other !== key) this.frames.delete(other);
    }
  }

  /** @param {string} key @param {Track} track @param {number} value @param {boolean} isMoving */
  aimAt(key, track, value, isMoving) {
    const direction = isMoving && this.aim?.key === key ? Math.sign(value - this.aim.value) : 0;
    this.aim = { key, track, value, direction };
    this.ask();
  }

  /** @param {PrefetchResponse} response */
  take({ revision, request, resources, hasMore }) {
    if (revision !== this.revision || request !== this.awaited || this.isPaused) return;
    for (const resource of resources) {
      if (resource.kind === "frame") this.keep(this.frames, resource, resource);
      else if (resource.kind === "movedSurface") this.keep(this.surfaces, resource, resource.chart);
      else this.resources.set(`${resource.kind} ${resource.key ?? ""}`.trim(), resource);
    }
    Object.assign(this, { awaited: null, hasMore });
    this.ask();
    this.onChange();
  }

  /**
   * @template T
   * @param {Map<string, Map<number, T>>} known @param {{key: string, value: number}} at @param {T} item
   */
  keep(known, { key, value }, item) {
    known.set(key, (known.get(key) ?? new Map()).set(value, item));
  }

  /** @param {string} key @param {number} value */
  frameNear(key, value) {
    return nearest(this.frames.get(key), value);
  }

  /** @param {string} key @param {number} value */
  surfaceNear(key, value) {
    return nearest(this.surfaces.get(key), value);
  }

  /** One request at a time, so that each starts from where the hand is now. */
  ask() {
    if (this.awaited !== null || this.isPaused) return;
    const { key = "", frames = [], surfaces = [] } = this.wanted() ?? {};
    if (!this.hasMore && !frames.length && !surfaces.length) return;
    const have = [...this.resources]
      .filter(([, resource]) => resource.isComplete !== false)
      .map(([name]) => name);
    this.awaited = ++this.lastRequest;
    this.post({ id: this.awaited, revision: this.revision, key, frames, surfaces, have });
  }

  wanted() {
    if (!this.aim) return null;
    const { key, track, value, direction } = this.aim;
    const stops = stopsByUrgency(track, value, direction);
    const isKnown = (/** @type {number} */ stop) => this.frames.get(key)?.has(stop);
    const needsSurface = (/** @type {number} */ stop) =>
      Math.round((stop - track.low) / track.step) % STOPS_A_SURFACE === 0 &&
      isKnown(stop) &&
      !this.surfaces.get(key)?.has(stop);
    return {
      key,
      frames: stops.filter((stop) => !isKnown(stop)).slice(0, FRAMES_A_REQUEST),
      surfaces: this.withCharts && !key.startsWith("try.") ? stops.filter(needsSurface) : [],
    };
  }
}
