// Which worker has which check, up to the playhead. Nothing is drawn of what comes after it.

import { Interval, steer } from "../../js/camera.js";
import { Box, classes, h } from "../../js/dom.js";
import { iconButton } from "../../js/icons.js";
import { clamp, counted, duration, grouped, range, round, ticks, upTo } from "../../js/numbers.js";
import { ems, fit, label } from "../../js/text.js";
import { mark, SMALL } from "./cards.js";
import { pane } from "./controls.js";
import { saveButton } from "./saving.js";

/** @typedef {import("../../js/dom.js").Child} Child */
/** @typedef {{y: number, height: number, at: (time: number) => number}} Track */

const [NAMES, RIGHT, AXIS] = [62, 12, 15];
// The width of a saved picture, and the height of a row in it.
const [SAVED_WIDTH, SAVED_ROW] = [720, 26];
// Narrower bars share one path, which keeps a whole run quick to draw.
const NARROW = 5;
// The width of a usual check while the lanes follow the step, and about how many to show at once.
const [USUAL, BARS] = [46, 48];
// So many usual checks at a time are added to the axis in predict mode.
const USUAL_AXIS = 8;

export class LanesPane {
  #framed = "";
  #moves = -1;

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.store = store;
    this.box = new Box(store.changed);
    const { checks, data } = store.run;
    const ran = range(0, checks.start.length).filter((check) => checks.start[check] >= 0);
    ran.sort((a, b) => checks.start[a] - checks.start[b] || checks.end[a] - checks.end[b]);
    this.lanes = data.lanes.map(() => ({
      checks: /** @type {number[]} */ ([]),
      ends: /** @type {number[]} */ ([]),
    }));
    for (const check of ran) {
      this.lanes[checks.lane[check]].checks.push(check);
      this.lanes[checks.lane[check]].ends.push(checks.end[check]);
    }
    const total = Math.max(data.seconds, store.options.span ?? 0, 1e-6);
    this.usual = total / Math.max(1, ...this.lanes.map((lane) => lane.checks.length));
    this.total = total;
    this.times = new Interval(total, this.usual / 50);
    this.title = data.parallel ? "Workers" : "Solver";
    this.plans = data.walks.filter((walk) => walk.end > walk.start);
  }

  /** How many rows there are. The algorithm has one of its own where it does not run the checks itself. */
  get rows() {
    return this.lanes.length + Number(this.store.run.data.parallel);
  }

  get #width() {
    return this.box.width / this.store.scale - NAMES - RIGHT;
  }

  /** @param {number} dx */
  pan(dx) {
    this.times.pan(dx / this.store.scale / this.#width);
    this.store.changed();
  }

  /**
   * @param {number} factor
   * @param {number} x
   */
  zoom(factor, x) {
    this.times.zoom(factor, clamp((x / this.store.scale - NAMES) / this.#width, 0, 1));
    this.store.changed();
  }

  view() {
    const { store, box, times } = this;
    const { run, step } = store;
    const now = `${duration(run.steps.time[step], 4 * this.usual)}, ${run.data.simulated ? "simulated" : "measured"}`;
    const queued = run.data.parallel && h("span", {}, `${grouped(run.queued(step))} queued`);
    const planning = this.plans.length > 0 && h("span", { class: "planning" }, "■ looking ahead");
    const showAll = () => {
      times.show(0, times.total);
      store.changed();
    };
    const { title } = this;
    const asked = h("span.count", {}, counted(run.steps.answers[step], "check"), run.data.parallel && " used");
    const header = [
      h("h2", {}, title),
      h("span", { class: "aside" }, h("span.now", {}, now), asked, queued, planning),
      iconButton("fit", "Show the whole run", showAll),
      saveButton(store, "lanes", "Save the timeline"),
    ];
    const created = /** @param {HTMLElement} element */ (element) => {
      box.watch(element);
      steer(element, this, store.options.height !== null);
    };
    return pane(
      store,
      "lanes",
      title,
      header,
      h("div", { class: "canvas", created }, this.#width > 0 && this.#onScreen()),
    );
  }

  #follow() {
    const { store, times } = this;
    const { run, step, marked } = store;
    const whole = step === run.last;
    // In predict mode, the axis ends soon after what is known, wherever the run ends.
    const known = this.usual * USUAL_AXIS * (1 + Math.floor(run.steps.time[store.horizon] / this.usual / USUAL_AXIS));
    times.total = store.quiz && !whole ? known : this.total;
    const framing = [this.#width, whole, times.total].join();
    if (framing !== this.#framed) {
      const checks = Math.min(this.#width / USUAL, Math.max(6, BARS / this.lanes.length));
      times.show(
        times.start,
        whole || times.total < 1.5 * checks * this.usual ? times.total : checks * this.usual,
      );
    }
    if (framing !== this.#framed || store.moves !== this.#moves) {
      const started = store.inspecting && marked >= 0 && run.checks.started[marked] <= step;
      times.reveal(started ? run.checks.start[marked] : run.steps.time[step]);
    }
    [this.#framed, this.#moves] = [framing, store.moves];
  }

  #onScreen() {
    this.#follow();
    const { scale } = this.store;
    const size = { width: this.box.width / scale, height: this.box.height / scale };
    const viewBox = `0 0 ${size.width} ${size.height}`;
    const props = { viewBox, role: "img", "aria-label": "What each worker has done so far" };
    return h("svg", props, this.#draw(size));
  }

  /** @returns {import("./saving.js").Drawing} The stretch of time that is on show. */
  drawing() {
    const { run } = this.store;
    const size = { width: SAVED_WIDTH, height: AXIS + 2 + SAVED_ROW * this.rows };
    const { start, end } = this.times;
    return {
      title: "Timeline",
      bounds: { left: 0, top: 0, right: size.width, bottom: size.height },
      steps: [run.stepAt(start, 0), run.stepAt(end)],
      draw: () => this.#draw(size),
    };
  }

  /** @param {import("../../js/camera.js").Size} size */
  #draw({ width, height }) {
    const { store, times, rows } = this;
    const { run, step } = store;
    const length = width - NAMES - RIGHT;
    const pitch = Math.min(40, (height - AXIS - 2) / rows);
    /** @type {Track["at"]} */
    const at = (time) =>
      round(NAMES + length * clamp((time - times.start) / times.length, 0, 1));
    const names = run.data.parallel ? [run.data.actor, ...run.data.lanes] : run.data.lanes;
    const every = Math.ceil(10 / pitch);
    const tracks = names.map((name, row) => {
      const track = {
        y: round(AXIS + row * pitch),
        height: round(pitch - Math.min(2, pitch / 5)),
        at,
      };
      const lane = row - (rows - this.lanes.length);
      const y = round(track.y + track.height / 2 + 4);
      return h(
        "g",
        { class: "lane", "data-lane": name },
        h("rect", {
          class: "track",
          x: NAMES,
          y: track.y,
          width: length,
          height: track.height,
        }),
        row % every === 0 && label({ class: "faint", x: 8, y }, fit([[name]], (NAMES - 10) / SMALL), SMALL),
        h("g", {}, lane < 0 ? this.#waits(track) : this.#checks(lane, track)),
        h("path", { class: "slivers planning", d: this.#planning(lane, track) }),
      );
    });
    const axis = ticks(times.start, times.end, (70 * times.length) / length).map((time) => {
      const x = at(time);
      const anchor = x > width - 26 ? "end" : "middle";
      const props = { class: `faint ${anchor}`, x: x > width - 26 ? width - 4 : x, y: 10 };
      return label(props, [duration(time, 4 * this.usual)], SMALL);
    });
    const seek = /** @param {MouseEvent & {target: Element}} event */ (event) => {
      const { left, width } = event.target.getBoundingClientRect();
      store.go(run.stepAt(times.start + (times.length * (event.x - left)) / width));
    };
    const now = run.steps.time[step];
    const d = `M${at(now)} ${AXIS - 1}v${round(rows * pitch + 1)}M${at(now) - 3} ${AXIS - 2.5}h6l-3 3z`;
    return [
      h("g", {}, axis),
      h("rect", { class: "seek", x: NAMES, width: length, height: AXIS, onclick: seek }),
      h("g", {}, tracks),
      now >= times.start && now <= times.end * (1 + 1e-9) && h("path", { class: "playhead", d }),
    ];
  }

  /**
   * @param {number} lane
   * @param {Track} track
   */
  #checks(lane, track) {
    const { run, step } = this.store;
    const { checks, ends } = this.lanes[lane];
    const { start, end, started } = run.checks;
    /** @type {Child[]} */
    const bars = [];
    /** @type {Record<string, string>} */
    const slivers = {};
    let drawn = 0;
    for (let n = upTo(ends, this.times.start - 1e-12); n < checks.length; n++) {
      const check = checks[n];
      if (started[check] > step || start[check] > this.times.end) break;
      const [status, left] = [run.status(check, step), track.at(start[check])];
      // A running check's end is not known yet, so it reaches just past the playhead.
      const right =
        status === "running"
          ? Math.min(track.at(run.steps.time[step]) + 36, track.at(Infinity) + RIGHT)
          : track.at(end[check]);
      if (right - left >= NARROW || check === this.store.marked) {
        bars.push(
          this.#bar(check, left, right, track, status, `#${check + 1}`, run.outcome(check, step)),
        );
      } else if (right - drawn >= 0.5) {
        slivers[status] =
          `${slivers[status] ?? ""}M${left} ${track.y}H${(drawn = Math.max(right, left + 0.5))}v${track.height}H${left}z`;
      }
    }
    return [
      ...bars,
      ...Object.entries(slivers).map(([name, d]) => h("path", { class: `slivers ${name}`, d })),
    ];
  }

  /**
   * When the algorithm waited for a check.
   * @param {Track} track
   */
  #waits(track) {
    const { run, step } = this.store;
    const { check, asked, answered, shown } = run.data.waits;
    const now = run.steps.time[step];
    /** @type {Child[]} */
    const bars = [];
    let d = "";
    for (let n = upTo(answered, this.times.start); n < check.length; n++) {
      if (shown[n] > step || asked[n] > this.times.end) break;
      const [left, right] = [track.at(asked[n]), track.at(Math.min(now, answered[n]))];
      const text = `${right - left > 84 ? "waits for " : ""}#${check[n] + 1}`;
      if (right - left >= NARROW)
        bars.push(this.#bar(check[n], left, right, track, "waiting", text, ""));
      else if (right > left) d += `M${left} ${track.y}H${right}v${track.height}H${left}z`;
    }
    return [...bars, h("path", { class: "slivers waiting", d })];
  }

  /**
   * The time that looking ahead took, which only a measured run has.
   * @param {number} lane
   * @param {Track} track
   */
  #planning(lane, { y, height, at }) {
    const { step, run } = this.store;
    const now = run.steps.time[step];
    return this.plans
      .filter(
        (walk) => walk.worker === lane && walk.shown[0] <= step && at(walk.end) > at(walk.start),
      )
      .map(
        (walk) =>
          `M${at(walk.start)} ${y}H${at(Math.min(now, walk.end))}v${height}H${at(walk.start)}z`,
      )
      .join("");
  }

  /**
   * @param {number} check
   * @param {number} left
   * @param {number} right
   * @param {Track} track
   * @param {string} status
   * @param {string} text
   * @param {"consistent" | "inconsistent" | ""} outcome
   */
  #bar(check, left, right, { y, height }, status, text, outcome) {
    const { store } = this;
    const marked = check === store.marked;
    const width = round(Math.max(2, right - left - 1));
    const props = {
      key: check,
      class: classes("node bar", status, marked && "marked"),
      "data-check": check + 1,
      "data-status": status,
      "data-outcome": outcome || null,
      onclick: () => store.select(marked ? null : { kind: "check", check }),
    };
    const length = SMALL * ems([text]);
    const room = height < 9 ? -1 : width - length - 5;
    return h(
      "g",
      props,
      h("rect", { class: "box", x: left, y, width, height, rx: 3 }),
      room >= 0 && label({ class: "faint", x: left + 3, y: round(y + height / 2 + 3.8) }, [text], SMALL),
      room >= 11 &&
        outcome &&
        mark(outcome, left + length + 4, y + height / 2 - 6, 0.75),
    );
  }
}
