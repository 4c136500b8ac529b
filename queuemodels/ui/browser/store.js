// The frames and charts that have come for the present page, and the request for more.

import { distance, stopsByUrgency } from "./stops.js";

/** @import {Frame, Grid, PrefetchResponse, Stop, Track} from "./types.js" */

const FRAMES_A_REQUEST = 48;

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
    /** @type {{key: string, track: Track | Grid, value: Stop, direction: number} | null} */
    this.aim = null;
    /** @type {Map<string, Map<string, Frame>>} By key, and then by value as text. */
    this.frames = new Map();
    /** @type {Map<string, any>} The other resources, by name. */
    this.resources = new Map();
  }

  /** @param {number} revision */
  restart(revision) {
    Object.assign(this, { revision, awaited: 0, isPaused: false, hasMore: true });
    this.frames.clear();
    this.resources.clear();
  }

  /** An edit outdates every frame but those of its own slider. @param {string | undefined} key */
  pause(key) {
    this.isPaused = true;
    for (const other of this.frames.keys()) {
      if (other !== key) this.frames.delete(other);
    }
  }

  /** @param {string} key @param {Track | Grid} track @param {Stop} value @param {boolean} isMoving */
  aimAt(key, track, value, isMoving) {
    const step = isMoving && this.aim?.key === key ? Number(value) - Number(this.aim.value) : 0;
    this.aim = { key, track, value, direction: Math.sign(step) || 0 };
    this.ask();
  }

  /** @param {PrefetchResponse} response */
  take({ revision, request, resources, hasMore }) {
    if (revision !== this.revision || request !== this.awaited || this.isPaused) return;
    for (const resource of resources) {
      const { kind, key, value } = resource;
      if (kind === "frame") {
        this.frames.set(key, (this.frames.get(key) ?? new Map()).set(String(value), resource));
      } else {
        // A surface that is being refined comes with its chart only when that is new.
        const name = `${kind} ${key}`.trim();
        const { chart, trial } = this.resources.get(name) ?? {};
        this.resources.set(name, { chart, trial, ...resource });
      }
    }
    Object.assign(this, { awaited: null, hasMore });
    this.ask();
    this.onChange();
  }

  /** @param {string} key @param {Track | Grid} track @param {Stop} value */
  frameNear(key, track, value) {
    const known = this.frames.get(key);
    const gap = (/** @type {Frame} */ frame) => distance(track, frame.value, value);
    return (
      known?.get(String(value)) ?? [...(known?.values() ?? [])].sort((a, b) => gap(a) - gap(b))[0]
    );
  }

  /** One request at a time, so that each starts from where the hand is now. */
  ask() {
    if (this.awaited !== null || this.isPaused) return;
    const frames = this.wanted();
    if (!this.hasMore && !frames.length) return;
    const have = [...this.resources]
      .filter(([, resource]) => resource.isComplete !== false)
      .map(([name]) => name);
    this.awaited = ++this.lastRequest;
    this.post({
      id: this.awaited,
      revision: this.revision,
      key: this.aim?.key ?? "",
      frames,
      have,
    });
  }

  wanted() {
    if (!this.aim) return [];
    const { key, track, value, direction } = this.aim;
    const isMissing = (/** @type {Stop} */ stop) => !this.frames.get(key)?.has(String(stop));
    // On the surface the hand soon leaves any neighbours, so its own point must not wait for them.
    if ("axes" in track && isMissing(value)) return [value];
    return stopsByUrgency(track, value, direction).filter(isMissing).slice(0, FRAMES_A_REQUEST);
  }
}
