/** The chart on screen: its state, its layout, and when each part is drawn. */
/** @import { Data, Edit, Host, Line, Live, Scene, Span, View } from "./types.js" */
import { watchBars } from "./controls/bars.js";
import { Inspector } from "./controls/inspector.js";
import { watchKeys } from "./controls/keys.js";
import { Levels } from "./controls/levels.js";
import { watchMoves } from "./controls/moving.js";
import { Toolbar } from "./controls/toolbar.js";
import { clamp, el, measureIn, place } from "./dom.js";
import { axis } from "./draw/axis.js";
import { barLabels, drawBars } from "./draw/bars.js";
import { fullWidth, gridHead, gridRows } from "./draw/grid.js";
import { ROW_HEIGHT } from "./draw/plot.js";
import { Frame } from "./frame.js";
import { chainOf, groupKeys, groupsOf, visibleLines } from "./outline.js";
import { DAY, HOUR, Scale } from "./time.js";
import { extent, firstView, followData, isSameProject } from "./view.js";

const SPARE_ROWS = 24;
const GRID_SHARE = 0.52;
let charts = 0;

export class Chart {
  id = `cg-${charts++}`;
  frame = new Frame();
  /** @type {Host} */
  host = {};
  /** @type {Live} */
  live = {};
  /** An edit that the server has not answered yet. @type {{edit: Edit, key?: string, span?: Span} | null} */
  pending = null;
  /** @type {(() => void) | null} */
  #held = null;
  #isDragging = false;
  #drawn = [0, 0];
  #queued = 0;
  #sizes = new ResizeObserver(() => this.redraw());

  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.view = firstView(data, {});
    this.shown = visibleLines(data, this.view);
    this.toolbar = new Toolbar(this);
    this.inspector = new Inspector(this);
    this.levels = new Levels(this);
    watchMoves(this);
    watchBars(this);
    watchKeys(this);
    this.frame.body.addEventListener("scroll", () => this.#scrolled(), { passive: true });
    this.watchSize(this.frame.body);
    addEventListener("resize", () => this.redraw());
  }

  /** @param {Element} element */
  watchSize(element) {
    this.#sizes.observe(element);
  }

  /** New data leaves the view as it is, unless it is quite another project. @param {Data} data @param {Live} live */
  update(data, live) {
    if (this.#isDragging) {
      this.#held = () => this.update(data, live);
      return;
    }
    if (!this.frame.root.dataset.ready || !isSameProject(this.data, data)) {
      this.view = firstView(data, live);
    } else {
      followData(this.view, data);
    }
    const isAnswered = live.received === this.pending?.edit.ticket && live.note?.tone !== "working";
    if (isAnswered || !live.editable) this.pending = null;
    [this.data, this.live] = [data, live];
    for (const [name, colour] of Object.entries(data.colours))
      this.frame.root.style.setProperty(`--cg-${name}`, colour);
    this.shown = visibleLines(data, this.view);
    this.#draw();
    this.frame.root.dataset.ready = "true";
  }

  /** Changes what is shown. @param {Partial<View>} changes */
  change(changes) {
    Object.assign(this.view, changes, changes.histograms && { isSettled: true });
    this.shown = visibleLines(this.data, this.view);
    this.redraw();
  }

  redraw() {
    this.#queued ||= requestAnimationFrame(() => this.#draw());
  }

  /** A plan that arrives during a drag waits for its end. @param {boolean} isDragging */
  hold(isDragging) {
    const held = this.#held;
    [this.#isDragging, this.#held] = [isDragging, null];
    if (!isDragging) held?.();
  }

  get isHeld() {
    return this.#isDragging;
  }

  /** @param {Edit} edit @param {{key: string, span: Span}} [preview] Where the bar is shown meanwhile. */
  send(edit, preview) {
    const ticketed = { ...edit, ticket: `${Date.now()}.${Math.random()}` };
    this.pending = edit.kind === "undo" || edit.kind === "redo" ? null : { edit: ticketed, ...preview };
    this.view.isSettled = true;
    this.host.edit?.(ticketed);
    this.redraw();
  }

  /** @param {string | null} key */
  select(key) {
    if (key !== this.view.selected) this.host.select?.(key?.startsWith("a") ? key.slice(1) : null);
    Object.assign(this.view, { selected: key, stretch: null });
    this.redraw();
  }

  /** Selects a line and brings it into view, out of any fold or filter. @param {string} key */
  reveal(key) {
    const find = () => this.shown.lines.findIndex((line) => line.key === key);
    const row = this.data.rows.find(({ id }) => `a${id}` === key);
    if (row && find() < 0) {
      const keys = groupKeys(this.data);
      for (const group of groupsOf(this.data, row)) this.view.folded.delete(keys[group]);
      this.change({});
      if (find() < 0) this.change({ search: "", critical: false, soon: false, resource: "" });
    }
    const top = find() * ROW_HEIGHT;
    if (top < 0) return;
    this.view.scroll = clamp(this.view.scroll, top + ROW_HEIGHT - this.frame.body.clientHeight, top);
    const { start, finish } = this.shown.lines[find()].row;
    const [from, to] = this.view.range;
    if (finish < from || start > to) this.show([start - (to - from) / 4, start + ((to - from) * 3) / 4]);
    this.select(key);
  }

  /** @param {Line} line @param {boolean} [isFolded] By default, the other way. */
  fold({ key }, isFolded = !this.view.folded.has(key)) {
    this.view.folded[isFolded ? "add" : "delete"](key);
    this.change({});
  }

  /** Sets the stretch of time in view, keeping some of the plan in it. @param {Span} range */
  show([from, to]) {
    const [first, last] = extent(this.data);
    const length = to - from;
    const begin = clamp(from, first - 0.8 * length, last - 0.2 * length);
    Object.assign(this.view, { range: [begin, begin + length], fitted: false });
    this.redraw();
  }

  /** @param {number} factor Above 1 zooms in. @param {number} [centre] By default the selected bar, or the middle. */
  zoom(factor, centre) {
    const [from, to] = this.view.range;
    const [first, last] = extent(this.data);
    const start = this.selectedLine?.row.start ?? NaN;
    const about = centre ?? (from <= start && start <= to ? start : (from + to) / 2);
    const [least, most] = this.data.dated
      ? [3 * HOUR, Math.max(3 * (last - first), 1500 * DAY)]
      : [2, 4 * (last - first)];
    const ratio = clamp((to - from) / factor, Math.min(least, last - first), most) / (to - from);
    this.show([about - (about - from) * ratio, about + (to - about) * ratio]);
  }

  fit() {
    Object.assign(this.view, { range: extent(this.data), fitted: true });
    this.redraw();
  }

  get selectedLine() {
    return this.shown.lines.find((line) => line.key === this.view.selected);
  }

  /** @param {number} [width] Of the grid and the bars together. @returns {Scene} */
  scene(width = this.frame.body.clientWidth) {
    const { data, view } = this;
    const gridWidth = Math.round(
      clamp(view.gridWidth ?? Math.min(fullWidth(data), GRID_SHARE * width), 140, width - 160),
    );
    const selected = view.selected?.startsWith("a")
      ? data.rows.findIndex(({ id }) => id === view.selected?.slice(1))
      : -1;
    const scale = new Scale(data, view.range, width - gridWidth);
    const ink = getComputedStyle(this.frame.root).color;
    return { data, view, ...this.shown, selected, chain: chainOf(data, selected), scale, gridWidth, ink };
  }

  #scrolled() {
    const { body } = this.frame;
    if (!body.clientHeight) return;
    this.view.scroll = body.scrollTop;
    const [top, bottom] = [body.scrollTop / ROW_HEIGHT, (body.scrollTop + body.clientHeight) / ROW_HEIGHT];
    const [first, last] = this.#drawn;
    const margin = SPARE_ROWS / 3;
    const isNearEdge =
      (first > 0 && top - first < margin) || (last < this.shown.lines.length && last - bottom < margin);
    if (isNearEdge && !this.#queued) this.#drawRows(this.scene(), true);
  }

  #draw() {
    cancelAnimationFrame(this.#queued);
    this.#queued = 0;
    const { frame, view } = this;
    if (!frame.root.clientWidth) return;
    const style = getComputedStyle(frame.root);
    measureIn(`${style.fontSize} ${style.fontFamily}`);
    this.inspector.drawNote();
    const laneHeight = frame.fitHeight(this.data, view, Boolean(this.live.fill));
    place(frame.canvas, { height: this.shown.lines.length * ROW_HEIGHT });
    frame.body.scrollTop = view.scroll;
    view.scroll = frame.body.scrollTop;
    const scene = this.scene();
    place(frame.root, { "--cg-grid": scene.gridWidth, "--cg-plot": scene.scale.width });
    frame.root.classList.toggle("cg-editable", Boolean(this.live.editable));
    frame.refill(frame.columns, gridHead(scene));
    frame.axis.replaceChildren(...axis(scene));
    frame.placeThumb(view.range, extent(this.data));
    this.#drawRows(scene);
    this.levels.draw(scene, laneHeight);
    this.toolbar.draw();
    this.inspector.draw(scene);
  }

  /** Only the rows in view, and enough beyond them for the browser to scroll on its own. @param {Scene} scene */
  #drawRows(scene, isScroll = false) {
    const { body, sheet, grid, bars, labels } = this.frame;
    const first = Math.max(Math.floor(body.scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const last = Math.min(
      Math.ceil((body.scrollTop + body.clientHeight) / ROW_HEIGHT) + SPARE_ROWS,
      scene.lines.length,
    );
    const [wasFirst, wasLast] = isScroll ? this.#drawn : [0, 0];
    this.#drawn = [first, last];
    place(sheet, { top: first * ROW_HEIGHT });
    const nothing = scene.lines.length ? [] : [el("div", "nothing", {}, "No activity matches.")];
    if (first < wasLast && wasFirst < last) {
      [...grid.children].forEach(
        (row, offset) => (wasFirst + offset < first || wasFirst + offset >= last) && row.remove(),
      );
      grid.prepend(...gridRows(scene, first, wasFirst, this.id));
      grid.append(...gridRows(scene, wasLast, last, this.id));
    } else grid.replaceChildren(...gridRows(scene, first, last, this.id), ...nothing);
    drawBars(bars, scene, first, last, Math.max((last - first) * ROW_HEIGHT, body.clientHeight));
    labels.replaceChildren(...barLabels(scene, first, last));
    const active = grid.querySelector('[aria-selected="true"]');
    body.setAttribute("aria-activedescendant", active?.id ?? "");
    body.setAttribute("aria-rowcount", String(scene.lines.length));
    if (!this.#isDragging) this.frame.showGhost(scene, this.pending?.key, this.pending?.span);
  }
}
