/** The pointer among the rows: hovering, selecting, folding, and dragging a bar or its end. */
/** @import { Chart } from "../chart.js" */
/** @import { Data, Line, Row, Scene, Span } from "../types.js" */
import { drag, place } from "../dom.js";
import { needsText } from "../draw/bars.js";
import { ROW_HEIGHT } from "../draw/plot.js";
import { WorkingTime, lengthText, snap, spanText, timeText } from "../time.js";
import { pan, plotX } from "./moving.js";

const GRIP = 5;

/** Work that has begun has its start already. @param {Chart} chart @param {Line} line */
export function canPin(chart, line) {
  return canResize(chart, line) && !line.row.state;
}

/** @param {Chart} chart @param {Line} line */
export function canResize(chart, { row, children }) {
  return (
    Boolean(chart.live.editable) &&
    !children &&
    row.state !== "done" &&
    row.look !== "spanning" &&
    (row.parts?.length ?? 1) === 1
  );
}

/** The work that an edit changes: all of it, or what remains. @param {Row} row @returns {Span} */
export function openSpan(row) {
  return row.parts?.[0] ?? [row.start, row.finish];
}

/** Where the bar lies if it starts as soon after `time` as its calendar lets it. @param {Data} data @param {Row} row @param {number} time @returns {Span} */
export function moved(data, row, time) {
  const working = new WorkingTime(data, row.calendar);
  const start = working.opening(Math.max(time, data.replan ?? data.start));
  return [start, working.after(start, row.duration)];
}

/** @param {Data} data @param {Row} row @param {number} time @returns {Span} */
export function resized(data, row, time) {
  const [start] = openSpan(row);
  return [start, Math.max(new WorkingTime(data, row.calendar).closing(time), start)];
}

/** @param {Chart} chart @param {Line} line @param {"pin" | "resize"} kind @param {Span} span */
export function sendBar(chart, { key, row }, kind, span) {
  chart.send({ kind, id: row.id, at: kind === "pin" ? span[0] : span[1] }, { key, span });
}

/** @param {Chart} chart */
export function watchBars(chart) {
  const { frame } = chart;
  frame.canvas.onpointerdown = (press) => {
    if (press.button) return;
    const { line, part } = under(chart, press);
    const isFold =
      line?.children &&
      (part !== "grid" || (press.target instanceof Element && press.target.closest(".cg-name")));
    const click = () => {
      if (line && isFold && part !== "empty") chart.fold(line);
      if (line && part === "grid") chart.reveal(line.key);
      else chart.select(line && part !== "empty" ? line.key : null);
    };
    frame.body.focus({ preventScroll: true });
    frame.tip.hidden = true;
    if (line && part === "end") dragBar(chart, press, line, "resize");
    else if (line && part === "bar" && canPin(chart, line)) dragBar(chart, press, line, "pin");
    else if (part === "grid") drag(press, { move() {}, click });
    else pan(chart, press, click);
  };
  frame.canvas.onpointermove = (event) => {
    if (event.buttons) return;
    const { line, part } = under(chart, event);
    const cursors = {
      end: "ew-resize",
      bar: line && canPin(chart, line) ? "grab" : "pointer",
      grid: "",
      empty: "",
    };
    frame.canvas.style.cursor = cursors[part];
    frame.tip.hidden = true;
    if (line && (part === "bar" || part === "end"))
      frame.showTip(event, line.row.name, ...facts(chart.scene(), line.row));
  };
  frame.canvas.onpointerleave = () => (frame.tip.hidden = !chart.isHeld);
}

/** @param {Chart} chart @param {MouseEvent} event @returns {{line?: Line, part: "grid" | "bar" | "end" | "empty"}} */
function under(chart, event) {
  const { lines, scale } = chart.scene();
  const line =
    lines[Math.floor((event.clientY - chart.frame.canvas.getBoundingClientRect().top) / ROW_HEIGHT)];
  const x = plotX(chart, event);
  if (x < 0 || !line) return { line, part: x < 0 ? "grid" : "empty" };
  const [left, right] = [scale.x(line.row.start), scale.x(line.row.finish)];
  const isOnEnd =
    line.row.duration > 0 && x >= right - Math.min(GRIP, (right - left) / 4) && x <= right + GRIP;
  if (isOnEnd && canResize(chart, line)) return { line, part: "end" };
  return { line, part: x >= left - GRIP - 2 && x <= right + GRIP + 2 ? "bar" : "empty" };
}

/** @param {Scene} scene @param {Row} row */
export function facts({ data, scale }, row) {
  const hours = data.unit === "hours" || !scale.byDay;
  const float =
    row.float === undefined
      ? ""
      : row.look === "critical" && !row.float
        ? "critical"
        : `float ${lengthText(data, row.float)}`;
  const left = row.remaining !== undefined && `${lengthText(data, row.remaining)} left`;
  const length = row.duration ? lengthText(data, row.duration) : "milestone";
  return [
    spanText(data, [row.start, row.finish], hours),
    [
      length,
      left,
      row.state === "done" ? "done" : row.shared ? `shared float ${lengthText(data, row.shared)}` : float,
      row.mode,
    ]
      .filter(Boolean)
      .join(" · "),
    needsText(data, row),
    row.calendar ? `Calendar: ${data.calendars[row.calendar].name}` : "",
    row.earliest !== undefined && !row.pinned && `Earliest start ${timeText(data, row.earliest)}`,
    row.latest !== undefined &&
      !row.pinned &&
      `Latest finish ${timeText(data, row.latest, { finish: true })}`,
    ...(row.constraints ?? []).map(
      ([time, kind]) => `To ${kind} ${timeText(data, time, { finish: kind.startsWith("finish") })}`,
    ),
    row.baseline && `${data.names.baseline}: ${spanText(data, row.baseline, hours)}`,
    row.band &&
      `${data.names.band}: ${row.band.map((time) => timeText(data, time, { finish: true })).join(" to ")}`,
  ];
}

/** @param {Chart} chart @param {PointerEvent} press @param {Line} line @param {"pin" | "resize"} kind */
function dragBar(chart, press, line, kind) {
  const { frame } = chart;
  const scene = chart.scene();
  const { data, scale } = scene;
  const { row } = line;
  const [before, lateFinish] = [openSpan(row), Math.max(row.lateFinish ?? row.finish, row.finish)];
  let span = before;
  chart.hold(true);
  drag(press, {
    move(dx, _, event) {
      const time = snap(data, scale, scale.x(kind === "pin" ? row.start : row.finish) + dx);
      const next = kind === "pin" ? moved(data, row, time) : resized(data, row, time);
      if (kind === "pin" || next[1] > next[0]) span = next;
      const [left, right] = [scale.near(before[0]), scale.near(lateFinish)];
      place(frame.reach, { top: scene.lines.indexOf(line) * ROW_HEIGHT, left, width: right - left });
      frame.reach.hidden = row.float === undefined;
      frame.ghost.classList.toggle("cg-beyond", span[1] > lateFinish && !row.pinned);
      frame.showGhost(scene, line.key, span);
      const periods = new WorkingTime(data, row.calendar).between(...span);
      const title =
        kind === "pin"
          ? `Pin at ${timeText(data, span[0], { hours: !scale.byDay })}`
          : lengthText(data, periods);
      frame.showTip(event, title, verdict(data, row, span[1], lateFinish));
    },
    drop: () => String(span) !== String(before) && sendBar(chart, line, kind, span),
    click: () => chart.select(line.key),
    end() {
      frame.reach.hidden = frame.tip.hidden = true;
      chart.hold(false);
      chart.redraw();
    },
  });
}

/** @param {Data} data @param {Row} row @param {number} finish @param {number} lateFinish */
function verdict(data, row, finish, lateFinish) {
  const working = new WorkingTime(data, row.calendar);
  const [shift, over] = [row.finish, lateFinish].map((time) => working.between(time, finish));
  if (shift < 0 || row.pinned || row.float === undefined)
    return `Ends ${lengthText(data, Math.abs(shift))} ${shift < 0 ? "sooner" : "later"}`;
  const reach = `Its float reaches to ${timeText(data, lateFinish, { finish: true })}`;
  if (over <= 0) return `${reach}: ${lengthText(data, -over)} left`;
  return row.float > 0
    ? `${reach}: ${lengthText(data, over)} beyond it`
    : `It has no float: ${lengthText(data, over)} later`;
}
