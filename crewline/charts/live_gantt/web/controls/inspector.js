/** The strip under the chart, which shows the key, an activity or a level; and the note on the last edit. */
/** @import { Chart } from "../chart.js" */
/** @import { Data, Line, Note, Scene, View } from "../types.js" */
import { button, el } from "../dom.js";
import { legend } from "../draw/legend.js";
import { DAY, fromDate, toDate } from "../time.js";
import { canPin, canResize, facts, moved, sendBar } from "./bars.js";
import { KEY_HELP } from "./keys.js";

const SIGNS = { gain: "▼", loss: "▲", same: "=", refused: "✕", working: "…" };

export class Inspector {
  focusNext = false;
  /** @type {unknown[]} */
  #shown = [];
  #noted = "";
  #dismissed = "";

  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
  }

  /** Only what has changed is built again, so that a half-typed value stays. @param {Scene} scene */
  draw(scene) {
    const { frame, live } = this.chart;
    const { data, view, selected } = scene;
    const row = data.rows[selected];
    const why = row && Object.hasOwn(live.whys ?? {}, row.id) ? live.whys?.[row.id] : "";
    /** @type {unknown[]} */
    const showing = view.stretch
      ? [JSON.stringify(view.stretch)]
      : row
        ? [JSON.stringify(row), why, scene.scale.byDay]
        : [data];
    showing.push(Boolean(live.editable));
    if (showing.some((part, number) => part !== this.#shown[number])) {
      this.#shown = showing;
      const line = { key: `a${row?.id}`, row, index: selected, depth: 0 };
      frame.refill(
        frame.footer,
        view.stretch
          ? this.#level(data, view.stretch)
          : row
            ? this.#activity(scene, line, why)
            : this.#key(data),
      );
    }
    if (this.focusNext) frame.footer.querySelector("input")?.select();
    this.focusNext = false;
  }

  /** @param {Data} data */
  #key(data) {
    const { editable, whys } = this.chart.live;
    const hints = [
      editable && data.resources.length > 0 && "Drag a level line up to see what one more buys.",
      editable && "Drag a bar to pin it, or its end to resize it.",
      whys && "Click a bar to see why it waits.",
    ];
    const keys = el(
      "span",
      "keys",
      { title: KEY_HELP.slice(0, editable ? undefined : 3).join("\n") },
      "Keys",
    );
    return [
      el(
        "div",
        "about",
        {},
        legend(data),
        el("div", "hint", {}, `${hints.filter(Boolean).join(" ")} Ctrl and scroll zooms. `, keys),
      ),
    ];
  }

  /** @param {Scene} scene @param {Line} line @param {string} [why] */
  #activity(scene, line, why) {
    const { chart } = this;
    const { data } = scene;
    const { row } = line;
    const driver = data.rows[row.driver ?? -1];
    const summary = facts(scene, row).filter(Boolean).join(" · ");
    const heading = el(
      "div",
      "heading",
      { title: summary },
      el("b", "", {}, row.name),
      " ",
      el("span", "hint", {}, summary),
    );
    const fields = [];
    if (canPin(chart, line)) {
      const start = timeField(data, "Start", row.start, data.unit === "hours" || !scene.scale.byDay);
      const pin = () =>
        start.read() === null || sendBar(chart, line, "pin", moved(data, row, Number(start.read())));
      fields.push(form(pin, start.label, submit("Pin", "Pin it to this start")));
      if ("earliest" in row || "latest" in row) {
        const text = row.pinned ? "Remove pin" : "Remove dates";
        fields.push(button(text, text, () => chart.send({ kind: "unpin", id: row.id })));
      }
    }
    if (canResize(chart, line)) {
      const length = numberField(row.state ? "Remaining" : "Duration", row.remaining ?? row.duration);
      const resize = () => chart.send({ kind: "duration", id: row.id, duration: length.input.value });
      fields.push(form(resize, length.label, submit("Set", "Set this duration")));
    }
    const back =
      driver && button("‹", `Go to what holds it: ${driver.name}`, () => chart.reveal(`a${driver.id}`));
    return [
      back || "",
      el("div", "about", {}, heading, el("div", "why", { "aria-live": "polite", title: why }, why)),
      ...fields,
    ];
  }

  /** @param {Data} data @param {NonNullable<View["stretch"]>} stretch */
  #level(data, { resource, from, to }) {
    const { chart } = this;
    const lane = chart.levels.lanes.find((each) => each.resource.name === resource);
    const level = numberField(
      "Level",
      lane?.levels[lane.stepAt((from ?? data.start) + (data.dated ? DAY - 1 : 0))][1] ?? 1,
    );
    const hours = [from, to].some((time) => data.dated && time !== null && time % DAY !== 0);
    const [begin, end] = [timeField(data, "From", from, hours), timeField(data, "Until", to, hours, true)];
    /** @param {string | null} value */
    const set = (value) => {
      chart.send({
        kind: "level",
        resource,
        level: value,
        from: value && begin.read(),
        to: value && end.read(),
      });
      chart.select(null);
    };
    const advice =
      "Leave From and Until empty for the whole project, or drag the line within the marked stretch.";
    return [
      el(
        "div",
        "about",
        {},
        el("div", "heading", {}, el("b", "", {}, resource)),
        el("div", "hint", {}, advice),
      ),
      form(
        () => set(level.input.value),
        level.label,
        begin.label,
        end.label,
        submit("Set", "Set this level"),
      ),
      button("No limit", "No limit", () => set(null)),
    ];
  }

  drawNote() {
    const { chart } = this;
    const element = chart.frame.note;
    /** @type {Note | null | undefined} */
    const note = chart.pending
      ? { id: "pending", tone: "working", title: "Planning", text: "" }
      : chart.live.note;
    element.hidden = !note || note.id === this.#dismissed;
    if (!note || JSON.stringify(note) === this.#noted) return;
    this.#noted = JSON.stringify(note);
    element.dataset.tone = note.tone;
    const close = () => {
      this.#dismissed = note.id;
      element.hidden = true;
    };
    const isDone = note.tone !== "refused" && note.tone !== "working";
    element.replaceChildren(
      el("span", "sign", { "aria-hidden": true }, SIGNS[note.tone]),
      el("b", "", {}, note.title),
      el("div", "about", {}, note.text),
      isDone ? button("Undo", "Undo this change", () => chart.send({ kind: "undo" })) : "",
      note.tone === "working" ? "" : button("×", "Close the note", close),
    );
  }
}

/** @param {() => unknown} send @param {HTMLElement[]} children */
function form(send, ...children) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    send();
  };
  return el("form", "form", { onsubmit }, ...children);
}

/** @param {string} text @param {string} label */
function submit(text, label) {
  return el("button", "button", { title: label, "aria-label": label }, text);
}

/** @param {string} name @param {number} value */
function numberField(name, value) {
  const input = el("input", "number", { type: "number", min: 0, step: "any", required: true, value });
  return { input, label: el("label", "field", {}, el("small", "", {}, name), input) };
}

/** A date, with the hour if asked, or a period. A last day counts in full. @param {Data} data @param {string} name @param {number | null} time @param {boolean} hours */
function timeField(data, name, time, hours, isEnd = false) {
  const lastDay = isEnd && !hours ? DAY : 0;
  const text =
    time === null
      ? ""
      : data.dated
        ? toDate(time - lastDay)
            .toISOString()
            .slice(0, hours ? 16 : 10)
        : String(time);
  const type = data.dated ? (hours ? "datetime-local" : "date") : "number";
  const input = el("input", data.dated ? "" : "number", {
    type,
    step: data.dated ? undefined : "any",
    value: text,
  });
  const read = () => {
    if (input.value === "") return null;
    return input.value === text
      ? time
      : data.dated
        ? fromDate(input.valueAsNumber) + lastDay
        : input.valueAsNumber;
  };
  return { read, label: el("label", "field", {}, el("small", "", {}, name), input) };
}
