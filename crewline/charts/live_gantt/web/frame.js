/** The chart's fixed elements, and how the height is shared among them. */
/** @import { Data, Scene, Span, View } from "./types.js" */
import { clamp, el, place } from "./dom.js";
import { ROW_HEIGHT } from "./draw/plot.js";

const LANE_HEIGHTS = [62, 110];
const LEAST_HEIGHT = 440;
const HEIGHT_IN_A_PAGE = 660;
const LANES_SHARE = 0.45;
/** The note takes its room from the rows, so that nothing moves under the pointer when it comes. */
const NOTE_HEIGHT = 42;

export class Frame {
  toolbar = el("div", "toolbar", { role: "toolbar", "aria-label": "Chart" });
  columns = el("div", "columns");
  axis = el("div", "axis", { title: "Drag to move in time. Scroll to zoom." });
  grid = el("div", "grid");
  bars = el("div", "plot");
  labels = el("div", "labels", { "aria-hidden": true });
  sheet = el("div", "sheet", {}, this.grid, this.bars, this.labels);
  ghost = el("div", "ghost", { hidden: true });
  reach = el("div", "reach", { hidden: true });
  canvas = el("div", "canvas", {}, this.sheet, el("div", "overlay", {}, this.reach, this.ghost));
  body = el("div", "body", { role: "treegrid", tabIndex: 0, "aria-label": "Activities" }, this.canvas);
  splitter = el("div", "splitter", {
    role: "separator",
    tabIndex: 0,
    "aria-label": "Width of the grid",
    "aria-orientation": "vertical",
  });
  thumb = el("div", "thumb");
  track = el("div", "track", {}, this.thumb);
  lanes = el("div", "lanes");
  note = el("div", "note", { role: "status", hidden: true });
  footer = el("div", "footer");
  tip = el("div", "tip", { hidden: true });
  head = el("div", "head", {}, this.columns, this.axis);
  middle = el("div", "middle", {}, this.head, this.body, this.splitter);
  root = el(
    "div",
    "chart",
    {},
    this.toolbar,
    this.middle,
    this.track,
    this.note,
    this.lanes,
    this.footer,
    this.tip,
  );

  /** Folds and filters leave the height alone. Returns that of one histogram. @param {Data} data @param {View} view @param {boolean} fill */
  fitHeight(data, view, fill) {
    const count = data.resources.filter(({ name }) => view.histograms.includes(name)).length;
    let top = this.root.getBoundingClientRect().top;
    for (let above = this.root.parentElement; above; above = above.parentElement) top += above.scrollTop;
    const most = Math.max(
      fill ? innerHeight - top - 10 : Math.min(innerHeight - 80, HEIGHT_IN_A_PAGE),
      LEAST_HEIGHT,
    );
    const fixed = [this.toolbar, this.head, this.track, this.footer].reduce(
      (sum, part) => sum + part.offsetHeight,
      3,
    );
    const rows = (Math.max(data.rows.length + data.groups.length, 5) + 0.5) * ROW_HEIGHT;
    const lane = Math.floor(
      clamp((most - fixed - NOTE_HEIGHT - rows) / Math.max(count, 1), LANE_HEIGHTS[0], LANE_HEIGHTS[1]),
    );
    const lanes = Math.min(
      count * lane,
      Math.max(LANES_SHARE * (most - fixed), most - fixed - NOTE_HEIGHT - rows),
    );
    place(this.lanes, { height: Math.floor(lanes) });
    place(this.root, { height: Math.floor(Math.min(most, fixed + rows + lanes + (fill ? NOTE_HEIGHT : 0))) });
    return lane;
  }

  /** Replaces a part's children. The focus stays on the control in the same position. @param {HTMLElement} part @param {(Node | string)[]} children */
  refill(part, children) {
    const controls = () => [...part.querySelectorAll("button, input, select")];
    const focused = document.activeElement ? controls().indexOf(document.activeElement) : -1;
    part.replaceChildren(...children);
    if (focused >= 0)
      /** @type {HTMLElement} */ (controls()[focused] ?? this.body).focus({ preventScroll: true });
  }

  /** @param {Span} range @param {Span} extent */
  placeThumb([from, to], [first, last]) {
    const [begin, end] = [Math.min(from, first), Math.max(to, last)];
    this.thumb.hidden = from <= first && to >= last;
    this.thumb.style.left = `${(100 * (from - begin)) / (end - begin)}%`;
    this.thumb.style.width = `${(100 * (to - from)) / (end - begin)}%`;
  }

  /** The outline of a bar where it would land. @param {Scene} scene @param {string} [key] @param {Span} [span] */
  showGhost({ lines, scale }, key, span) {
    const line = key ? lines.findIndex((each) => each.key === key) : -1;
    this.ghost.hidden = line < 0 || !span;
    if (!span) return;
    const [left, right] = span.map((time) => scale.near(time));
    place(this.ghost, { top: line * ROW_HEIGHT + 3, left, width: Math.max(right - left, 4) });
  }

  /** @param {MouseEvent} event @param {string} title @param {(string | false | undefined)[]} lines */
  showTip(event, title, ...lines) {
    const { tip } = this;
    tip.replaceChildren(
      el("b", "", {}, title),
      ...lines.flatMap((line) => (line ? [el("div", "", {}, line)] : [])),
    );
    tip.hidden = false;
    const box = this.root.getBoundingClientRect();
    const above = event.clientY - box.top - tip.offsetHeight - 18;
    const left = clamp(event.clientX - box.left + 12, 0, box.width - tip.offsetWidth - 4);
    place(tip, { left, top: above < 0 ? event.clientY - box.top + 22 : above });
  }
}
