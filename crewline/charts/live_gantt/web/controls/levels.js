/** The histograms under the bars, where a level is dragged, stepped, or changed for a stretch. */
/** @import { Chart } from "../chart.js" */
/** @import { Lane } from "../draw/histograms.js" */
/** @import { Scene } from "../types.js" */
import { button, drag, el, place } from "../dom.js";
import { drawHistograms, laneSummary, lanesOf, levelHandles } from "../draw/histograms.js";
import { DAY, amount, countUpTo, dayOf, snap, spanText, timeText } from "../time.js";
import { pan, plotX } from "./moving.js";

const GRIP = 8;

export class Levels {
  /** @type {Lane[]} */
  lanes = [];
  names = el("div", "lane-names");
  plot = el("div", "plot");
  marks = el("div", "labels");
  line = el("div", "level-ghost", { hidden: true });
  area = el("div", "lane-area", {}, this.plot, this.marks, this.line);

  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    chart.frame.lanes.append(this.names, this.area);
    this.area.onpointerdown = (press) => {
      const at = this.#under(press);
      if (!at || press.button) return;
      chart.frame.body.focus({ preventScroll: true });
      if (!chart.live.editable) pan(chart, press);
      else if (at.isOnLine) this.#dragLevel(press, at.lane, at.time, at.step);
      else this.#markStretch(press, at.lane);
    };
    this.area.onpointermove = (event) => event.buttons || this.#hover(event);
    this.area.onpointerleave = () => (chart.frame.tip.hidden = !chart.isHeld);
  }

  /** @param {Scene} scene @param {number} height Of one histogram. */
  draw(scene, height) {
    const { scale, view } = scene;
    this.lanes = lanesOf(scene, view.histograms, height);
    this.chart.frame.refill(
      this.names,
      this.lanes.map((lane) => place(this.#heading(lane), { height })),
    );
    if (this.lanes.length) drawHistograms(this.plot, scene, this.lanes);
    const marks = this.lanes.flatMap((lane) => levelHandles(scene, lane));
    const marked = this.lanes.find((lane) => lane.resource.name === view.stretch?.resource);
    if (marked && view.stretch && (view.stretch.from ?? view.stretch.to) !== null) {
      const [left, right] = [
        scale.near(view.stretch.from ?? scale.from),
        scale.near(view.stretch.to ?? scale.to),
      ];
      marks.unshift(place(el("span", "stretch"), { left, width: right - left, top: marked.top, height }));
    }
    this.marks.replaceChildren(...marks);
    if (!this.chart.pending && !this.chart.isHeld) this.line.hidden = true;
  }

  /** @param {Lane} lane */
  #heading(lane) {
    const { chart } = this;
    const { name } = lane.resource;
    const { level, peak } = laneSummary(lane);
    const title = el("span", "lane-title", {}, el("b", "", { title: name }, name), el("small", "", {}, peak));
    if (!chart.live.editable)
      return el(
        "div",
        "lane",
        {},
        title,
        el("span", "", {}, lane.resource.levels.length ? `level ${level}` : level),
      );
    /** @param {number} by */
    const add = (by) => {
      const edit = lane.resource.levels.length
        ? { kind: "add", by }
        : { kind: "level", level: Math.max(lane.levels[0][1] + by, 0) };
      chart.send({ .../** @type {{kind: string}} */ (edit), resource: name });
    };
    const type = () => {
      chart.select(null);
      chart.change({ stretch: { resource: name, from: null, to: null } });
      chart.inspector.focusNext = true;
    };
    const steppers = [
      button("−", `One fewer: ${name}`, () => add(-1)),
      button(level, `Set the level: ${name}`, type),
      button("+", `One more: ${name}`, () => add(1)),
    ];
    return el("div", "lane", {}, title, el("small", "", {}, "level"), el("span", "joined", {}, ...steppers));
  }

  /** @param {MouseEvent} event */
  #under(event) {
    const { scale } = this.chart.scene();
    const [x, y] = [plotX(this.chart, event), event.clientY - this.area.getBoundingClientRect().top];
    const lane = this.lanes.find(({ top, bottom }) => top <= y && y <= bottom + 1);
    if (!lane) return null;
    const [open, close] = scale.hours;
    const shown = scale.at(x);
    const time = scale.byDay ? dayOf(shown) + open + ((shown - dayOf(shown)) / DAY) * (close - open) : shown;
    const step = lane.stepAt(time);
    return { lane, time, step, isOnLine: Math.abs(lane.y(lane.levels[step][1]) - y) <= GRIP };
  }

  /** @param {MouseEvent} event */
  #hover(event) {
    const { data, frame, live } = this.chart;
    const at = this.#under(event);
    if (!at) return;
    const { resource, use } = at.lane;
    this.area.style.cursor = !live.editable ? "" : at.isOnLine ? "ns-resize" : "crosshair";
    // Until hours show it is the day's highest use, or noon would always read 0.
    const [from, to] = this.chart.scene().scale.byDay
      ? [dayOf(at.time), dayOf(at.time) + DAY - 1]
      : [at.time, at.time];
    const used = amount(
      Math.max(
        0,
        ...use.amounts.slice(Math.max(countUpTo(use.times, from) - 1, 0), countUpTo(use.times, to)),
      ),
    );
    const level = resource.levels.length ? ` of ${amount(resource.levels[at.step][1])}` : "";
    const hint = at.isOnLine
      ? `Drag the line up or down${resource.levels.length > 1 ? "; with Shift, all its steps" : ""}`
      : "Drag sideways to mark a stretch of time";
    const when = data.dated ? timeText(data, at.time) : `From ${Math.floor(at.time)}`;
    frame.showTip(event, `${resource.name}: ${used}${level} in use`, when, live.editable && hint);
  }

  /** Within a marked stretch it changes that; elsewhere the step under the pointer. @param {PointerEvent} press @param {Lane} lane @param {number} time @param {number} step */
  #dragLevel(press, lane, time, step) {
    const { chart } = this;
    const { data, scale, view } = chart.scene();
    const { name } = lane.resource;
    const marked =
      view.stretch?.resource === name && (view.stretch.from ?? view.stretch.to) !== null
        ? view.stretch
        : null;
    const isInside = marked && (marked.from ?? -Infinity) <= time && time <= (marked.to ?? Infinity);
    const movesAll = press.shiftKey && lane.levels.length > 1;
    const { from, to } = movesAll
      ? { from: null, to: null }
      : isInside
        ? marked
        : { from: step ? lane.levels[step][0] : null, to: lane.levels[step + 1]?.[0] ?? null };
    const before = lane.levels[step][1];
    let level = before;
    chart.hold(true);
    drag(press, {
      move: (_, dy, event) => {
        level = Math.max(Math.round(before - dy / lane.pixels), 0);
        const [left, right] = [
          from === null ? 0 : scale.near(from),
          to === null ? scale.width : scale.near(to),
        ];
        place(this.line, { left, width: right - left, top: Math.max(lane.y(level), 1) - 1 }).hidden = false;
        const when =
          from !== null && to !== null
            ? spanText(data, [from, to])
            : from !== null
              ? `From ${timeText(data, from)} on`
              : to !== null
                ? `Until ${timeText(data, to, { finish: true })}`
                : "Throughout";
        chart.frame.showTip(
          event,
          `${name}: ${amount(before)} → ${amount(level)}`,
          when,
          "Let go to see the new plan",
        );
      },
      drop() {
        if (level === before && lane.resource.levels.length) return;
        if (movesAll) chart.send({ kind: "add", resource: name, by: level - before });
        else chart.send({ kind: "level", resource: name, level, from, to });
        view.stretch = null;
      },
      end() {
        chart.frame.tip.hidden = true;
        chart.hold(false);
        chart.redraw();
      },
    });
  }

  /** @param {PointerEvent} press @param {Lane} lane */
  #markStretch(press, { resource }) {
    const { chart } = this;
    const { data, scale } = chart.scene();
    const x = plotX(chart, press);
    chart.select(null);
    drag(press, {
      move(dx, _, event) {
        const [from, to] = [x, x + dx].map((each) => snap(data, scale, each)).sort((a, b) => a - b);
        chart.change({ stretch: from < to ? { resource: resource.name, from, to } : null });
        chart.frame.showTip(event, spanText(data, [from, to]), "Then drag the line within it");
      },
      end: () => (chart.frame.tip.hidden = true),
    });
  }
}
