/** The keyboard among the rows. */
/** @import { Chart } from "../chart.js" */
/** @import { Line } from "../types.js" */
import { clamp } from "../dom.js";
import { ROW_HEIGHT } from "../draw/plot.js";
import { WorkingTime, grain } from "../time.js";
import { canPin, canResize, moved, openSpan, resized, sendBar } from "./bars.js";

export const KEY_HELP = [
  "↑ ↓ select",
  "← → fold, or move in time",
  "+ − zoom, 0 fits",
  "Shift ← → pin sooner or later",
  "Ctrl Shift ← → shorten or lengthen",
  "Enter types a start or a duration",
  "Delete removes a pin",
  "Ctrl Z undoes",
];

/** @param {Chart} chart */
export function watchKeys(chart) {
  const { root, body, footer } = chart.frame;
  root.addEventListener("keydown", (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && ["z", "y"].includes(event.key.toLowerCase());
    if (isUndo && chart.live.editable && !(event.target instanceof HTMLInputElement)) {
      chart.send({ kind: event.shiftKey || event.key === "y" ? "redo" : "undo" });
      event.preventDefault();
    }
    if (event.key === "Escape") {
      if (chart.toolbar.histograms.open) chart.toolbar.histograms.open = false;
      else chart.select(null);
      body.focus({ preventScroll: true });
    }
  });
  body.onkeydown = (event) => {
    const { lines } = chart.shown;
    const line = chart.selectedLine;
    const page = Math.floor(body.clientHeight / ROW_HEIGHT);
    const hasControl = event.ctrlKey || event.metaKey;
    /** @param {number} by */
    const step = (by) =>
      lines.length &&
      chart.reveal(lines[clamp((line ? lines.indexOf(line) : -1) + by, 0, lines.length - 1)].key);
    /** @param {number} sign */
    const sideways = (sign) => {
      const [from, to] = chart.view.range;
      if (event.shiftKey && line) nudge(chart, line, hasControl ? "resize" : "pin", sign);
      else if (line?.children) chart.fold(line, sign < 0);
      else chart.show([from + (sign * (to - from)) / 8, to + (sign * (to - from)) / 8]);
    };
    const unpin = () =>
      line?.row.pinned && canPin(chart, line) && chart.send({ kind: "unpin", id: line.row.id });
    /** @type {Record<string, () => unknown>} */
    const actions = {
      ArrowUp: () => step(-1),
      ArrowDown: () => step(1),
      PageUp: () => step(-page),
      PageDown: () => step(page),
      Home: () => step(-lines.length),
      End: () => step(lines.length),
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      "+": () => chart.zoom(1.8),
      "=": () => chart.zoom(1.8),
      "-": () => chart.zoom(1 / 1.8),
      0: () => chart.fit(),
      Enter: () => (line?.children ? chart.fold(line) : footer.querySelector("input")?.focus()),
      Delete: unpin,
      Backspace: unpin,
    };
    if (!(event.key in actions) || event.altKey || (hasControl && !event.shiftKey)) return;
    event.preventDefault();
    actions[event.key]();
  };
}

/** Presses add up while the server is still answering the last. @param {Chart} chart @param {Line} line @param {"pin" | "resize"} kind @param {number} sign */
function nudge(chart, line, kind, sign) {
  const { data, pending } = chart;
  if (!(kind === "pin" ? canPin : canResize)(chart, line)) return;
  const [start, finish] = (pending?.key === line.key && pending.span) || openSpan(line.row);
  const working = new WorkingTime(data, line.row.calendar);
  const size = grain(data, chart.scene().scale);
  /** The next edge of a day, an hour or a period that has work between it and `time`. @param {number} time */
  const next = (time) => {
    const nearest = sign > 0 ? working.opening(time) : working.closing(time);
    return (sign > 0 ? Math.floor(nearest / size) + 1 : Math.ceil(nearest / size) - 1) * size;
  };
  const span = kind === "pin" ? moved(data, line.row, next(start)) : resized(data, line.row, next(finish));
  if (kind === "pin" || span[1] > span[0]) sendBar(chart, line, kind, span);
}
