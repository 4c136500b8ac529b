// Watch: a clock over stretches of simulated events, which it fetches ahead of need.

import { element, setText } from "./dom.js";
import { LineChart, roundUp } from "./linechart.js";
import { billAt, costLine, eventAt, LaneView, timeText, valuesAt } from "./watch_lane.js";
import { roomFor } from "./watch_stage.js";

/** @import {Mount} from "./types.js" */
/** @import {Stretch} from "./watch_types.js" */

const SPEEDS = [0.25, 1, 4, 16, 64];
const FASTEST_WITH_FLIGHTS = 4;
const LONGEST_FRAME_MS = 100; // so that nothing is skipped after a rest
const CHART_MS = 100;
const SETTLING_SECONDS = 120; // of play at normal speed
const RETRY_MS = 10_000;
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

/** @param {string} label @param {string} title @param {() => unknown} onclick */
const button = (label, title, onclick) => element("button", "", { title, onclick }, [label]);

class Player {
  /** @param {Mount<Stretch>} mount */
  constructor(mount) {
    this.mount = mount;
    this.stretch = mount.data;
    this.time = 0;
    this.isPlaying = !reducedMotion.matches;
    this.isInSight = true;
    /** @type {{id: number, at: number} | null} */
    this.awaited = null;
    this.frame = { id: 0, last: 0, charted: 0 };
    /** @type {LaneView[]} */
    this.views = [];
    /** @type {number[]} The most that each place has had to show, in either lane. */
    this.most = [];

    this.play = button("", "", () => this.setPlaying(!this.isPlaying));
    this.speed = element("select", "", { ariaLabel: "Speed" });
    this.speed.append(...SPEEDS.map((x) => new Option(`${x}× speed`, `${x}`, x === 1, x === 1)));
    this.jump = button("Long run", "Jump far ahead, to where the costs have settled.", () =>
      this.request(this.stretch.longRun, this.stretch.seed),
    );
    this.clock = element("span", "qm-clock");
    this.problem = element("p", "", { role: "alert" });
    this.lanes = element("div", "qm-lanes");
    this.chart = new LineChart(this.wake);
    this.root = element("div", "qm-watch", {}, [
      element("div", "qm-transport", {}, [
        this.play,
        button("Step", "Go to the next event.", () => this.step()),
        this.speed,
        this.jump,
        button("Restart", "Start again, with new luck.", () =>
          this.request(0, this.stretch.seed + 1),
        ),
        ...(document.fullscreenEnabled ? [button("Full screen", "", this.toggleFullScreen)] : []),
        this.clock,
      ]),
      this.problem,
      this.lanes,
      this.chart.root,
    ]);
    mount.parentElement.append(this.root);
    document.addEventListener("visibilitychange", this.wake);
    new IntersectionObserver((entries) => {
      this.isInSight = entries[entries.length - 1].isIntersecting;
      this.wake();
    }).observe(this.root);
    this.begin(mount.data);
  }

  /** @returns {Promise<void>} */
  toggleFullScreen = () =>
    document.fullscreenElement ? document.exitFullscreen() : this.root.requestFullscreen();

  /** @param {Mount<Stretch>} mount */
  receive(mount) {
    this.mount = mount;
    const next = mount.data;
    if (next.inputs !== this.stretch.inputs) {
      this.begin(next);
      if (next.start || next.seed) this.request(0, 0); // it answers an earlier visit to these inputs
    } else if (next.request === this.awaited?.id) {
      const carriesOn = next.start && next.start <= this.time && next.seed === this.stretch.seed;
      if (carriesOn) Object.assign(this, { stretch: next, awaited: null }).wake();
      else this.begin(next);
    }
  }

  /** @param {Stretch} stretch */
  begin(stretch) {
    Object.assign(this, { stretch, time: stretch.start, awaited: null });
    this.most = stretch.lanes[0].places.map(() => 0);
    this.views = stretch.lanes.map((lane) => new LaneView(lane, stretch, this.wake));
    for (const view of this.views) view.shownTime = this.time;
    this.lanes.replaceChildren(...this.views.map((view) => view.root));
    setText(this.problem, stretch.problem);
    this.problem.className = stretch.problem && "qm-problem";
    this.setPlaying(this.isPlaying);
  }

  /** @param {number} start @param {number} seed */
  request(start, seed) {
    const id = Math.max(Date.now(), (this.awaited?.id ?? 0) + 1);
    this.awaited = { id, at: performance.now() };
    this.mount.setStateValue("request", { id, inputs: this.stretch.inputs, start, seed });
  }

  /** @param {boolean} isPlaying */
  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    setText(this.play, isPlaying ? "Pause" : "Play");
    this.wake();
  }

  step() {
    const next = this.stretch.lanes.map((lane) => lane.times[eventAt(lane, this.time) + 1]);
    this.moveTo(Math.min(...next.filter((time) => time !== undefined)));
    this.setPlaying(false);
  }

  /** @param {number} time */
  moveTo(time) {
    const { start, end, lastTime, seed } = this.stretch;
    this.time = Math.min(time, end);
    if (this.time >= lastTime) return this.setPlaying(false);
    const isAsked = this.awaited && performance.now() - this.awaited.at < RETRY_MS;
    if (this.time > (start + end) / 2 && !isAsked) this.request(this.time, seed);
  }

  wake = () => {
    this.frame.id ||= requestAnimationFrame(this.tick);
  };

  /** Asks for another frame only while something moves in sight. @param {number} now */
  tick = (now) => {
    const { frame } = this;
    const isSeen = this.isInSight && this.root.isConnected && !document.hidden;
    const elapsed = frame.last ? Math.min(now - frame.last, LONGEST_FRAME_MS) : 0;
    frame.id = 0;
    if (this.isPlaying && isSeen) {
      this.moveTo(this.time + (elapsed / 1000) * this.stretch.pace * Number(this.speed.value));
    }
    if (this.root.isConnected) this.draw(now);
    const isMoving = this.isPlaying || this.views.some((view) => view.stage.flights.length);
    frame.last = isMoving && isSeen ? now : 0;
    if (frame.last) this.wake();
  };

  /** @param {number} now */
  draw(now) {
    const { time, stretch } = this;
    const isSlow = !this.isPlaying || Number(this.speed.value) <= FASTEST_WITH_FLIGHTS;
    const ink = getComputedStyle(this.root).color;
    const frame = { now, ink, isMoving: isSlow && !reducedMotion.matches };
    const values = stretch.lanes.map((lane) => valuesAt(lane, time));
    this.most = this.most.map((most, at) => Math.max(most, ...values.map((x) => x[at] ?? 0)));
    const rooms = this.most.map((most, at) =>
      Math.max(...stretch.lanes.map((lane) => roomFor(lane.places[at], most))),
    );
    stretch.lanes.forEach((lane, at) => this.views[at].show(lane, time, rooms, frame));
    setText(this.clock, `${timeText(time)} ${stretch.words.times}`);
    this.jump.disabled = time >= stretch.longRun;
    if (this.isPlaying && now - this.frame.charted < CHART_MS) return;
    this.frame.charted = now;
    this.drawChart();
  }

  drawChart() {
    const { lanes, pace, lastTime, words } = this.stretch;
    const costs = lanes.map((lane) => billAt(lane, this.time).cost);
    const tops = lanes.map(({ exact }, at) =>
      exact === null ? roundUp(costs[at] || 1) : 1.4 * exact,
    );
    const isSettling = this.time > SETTLING_SECONDS * pace; // so the axis can leave 0 out
    const low = isSettling ? 0.7 * Math.min(...lanes.map(({ exact }) => exact ?? 0)) : 0;
    const exactLines = lanes.map(({ exact, colour }) => ({
      x: [pace, lastTime],
      y: [exact, exact],
      colour,
      isDashed: true,
    }));
    const x = Math.max(this.time, pace);
    const title = `Running cost against ${words.times} run. Dashed: exact.`;
    this.chart.draw(
      { low: pace, high: lastTime, isLog: true, title: "" },
      { low, high: Math.max(...tops) || 1, title: title },
      [...exactLines, ...lanes.map((lane) => costLine(lane, pace, this.time))],
      lanes.map(({ colour }, at) => ({ x, y: costs[at], colour })),
    );
  }
}

/** @type {Player | null} */
let player = null;

/** @param {Mount<Stretch>} mount */
export default function (mount) {
  if (player?.root.parentElement === mount.parentElement) return player.receive(mount);
  if (player) document.removeEventListener("visibilitychange", player.wake);
  player?.root.remove();
  player = new Player(mount);
}
