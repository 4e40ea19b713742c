/** Each resource's use over time, with its level as a step line. */
/** @import { Data, Resource, Scene } from "../types.js" */
import { el, place } from "../dom.js";
import { amount, countUpTo } from "../time.js";
import { workOf } from "./bars.js";
import { backdrop, box, faded, pixel, plot, shows, stroke } from "./plot.js";

const ROUNDING = 1e6;

/** @typedef {{times: number[], amounts: number[], held: number[], peak: number}} Use `held` counts work through its time off too. */

/** @type {WeakMap<Resource, Use>} */
const known = new WeakMap();

/** An activity uses its resources only while its own calendar works. @param {Data} data @param {Resource} resource */
export function useOf(data, resource) {
  let use = known.get(resource);
  if (use) return use;
  const index = data.resources.indexOf(resource);
  /** @type {[time: number, calendar: number, demand: number, opens: number][]} */
  const events = [];
  for (const row of data.rows) {
    const need = row.needs?.find(([needed]) => needed === index)?.[1];
    if (!need) continue;
    for (const [from, to] of workOf(row))
      events.push([from, row.calendar ?? 0, need, 0], [to, row.calendar ?? 0, -need, 0]);
  }
  /** @type {Map<number, {demand: number, isOpen: boolean}>} */
  const calendars = new Map(events.map(([, calendar]) => [calendar, { demand: 0, isOpen: true }]));
  for (const calendar of calendars.keys()) {
    data.calendars[calendar]?.edges.forEach((time, edge) =>
      events.push([time, calendar, 0, edge % 2 ? -1 : 1]),
    );
  }
  events.sort((a, b) => a[0] - b[0]);
  use = { times: [], amounts: [], held: [], peak: 0 };
  for (const [number, [time, calendar, demand, opens]] of events.entries()) {
    const own = calendars.get(calendar) ?? { demand: 0, isOpen: true };
    own.demand = Math.round((own.demand + demand) * ROUNDING) / ROUNDING;
    if (opens) own.isOpen = opens > 0;
    if (events[number + 1]?.[0] === time) continue;
    let [working, held] = [0, 0];
    for (const each of calendars.values())
      [working, held] = [working + (each.isOpen ? each.demand : 0), held + each.demand];
    if (use.amounts.at(-1) === working && use.held.at(-1) === held) continue;
    use.times.push(time);
    use.amounts.push(working);
    use.held.push(held);
    use.peak = Math.max(use.peak, working);
  }
  known.set(resource, use);
  return use;
}

/** Those that some remaining work needs. @param {Data} data */
export function resourcesInUse({ rows, resources }) {
  const needed = new Set();
  for (const row of rows) if (row.state !== "done") for (const [index] of row.needs ?? []) needed.add(index);
  return resources.filter((_, index) => needed.has(index));
}

/** One histogram's place, and its scale of amounts. */
export class Lane {
  /** @param {Data} data @param {Resource} resource @param {number} top @param {number} height */
  constructor(data, resource, top, height) {
    this.resource = resource;
    this.use = useOf(data, resource);
    this.top = top;
    this.bottom = top + height - 1;
    /** Without a limit, the line to drag lies on the peak. @type {[number, number][]} */
    this.levels = resource.levels.length ? resource.levels : [[data.start, Math.ceil(this.use.peak)]];
    const highest = this.levels.reduce((most, [, level]) => Math.max(most, level), this.use.peak);
    this.pixels = (height - 8) / Math.max(highest * 1.2, highest + 1);
  }

  /** @param {number} value */
  y(value) {
    return this.bottom - value * this.pixels;
  }

  /** The index of the level in force. @param {number} time */
  stepAt(time) {
    return Math.max(
      countUpTo(
        this.levels.map(([from]) => from),
        time,
      ) - 1,
      0,
    );
  }
}

/** @param {Scene} scene @param {string[]} names @param {number} height Of one. */
export function lanesOf({ data }, names, height) {
  const resources = names.flatMap((name) => data.resources.find((resource) => resource.name === name) ?? []);
  return resources.map((resource, number) => new Lane(data, resource, number * height, height));
}

/** The columns in view. Time off that is too short to show takes the height before it, and a pixel its highest use. @param {Scene} scene @param {Use} use */
function columns(scene, { times, amounts, held }) {
  const { scale } = scene;
  /** @type {{left: number, right: number, value: number, time: number}[]} */
  const found = [];
  for (
    let at = Math.max(countUpTo(times, scale.from) - 2, 0);
    at + 1 < times.length && scale.x(times[at]) < scale.width;
    at++
  ) {
    const [left, right, last] = [scale.near(times[at]), scale.near(times[at + 1]), found.at(-1)];
    if (left === right) continue;
    const isOff = amounts[at] < held[at];
    const value =
      isOff && last && !shows(scene, times[at], times[at + 1])
        ? Math.max(last.value, amounts[at])
        : amounts[at];
    if (last?.value === value) last.right = right;
    else if (last && right - last.left < 1)
      Object.assign(last, value > last.value ? { right, value, time: times[at] } : { right });
    else found.push({ left, right, value, time: times[at] });
  }
  return found.filter(({ value }) => value);
}

/** @param {HTMLElement} element @param {Scene} scene @param {Lane[]} lanes */
export function drawHistograms(element, scene, lanes) {
  const { data, scale, ink } = scene;
  const height = (lanes.at(-1)?.bottom ?? 0) + 1;
  /** @type {Record<string, (number | null)[][]>} */
  const outlines = { "In use": [], "At the level": [], "Over the level": [] };
  const paths = { limited: "", unlimited: "", floors: "" };
  for (const lane of lanes) {
    for (const { left, right, value, time } of columns(scene, lane.use)) {
      const level = lane.resource.levels.length ? lane.levels[lane.stepAt(time)][1] : Infinity;
      const name = value > level + 1e-6 ? "Over the level" : value > level - 1e-6 ? "At the level" : "In use";
      const top = lane.y(value);
      outlines[name].push([left, lane.bottom], [left, top], [right, top], [right, lane.bottom], [null, null]);
    }
    const steps = lane.levels.map(
      ([time, level], step) => `${step ? `H${pixel(scale.near(time))}V` : "M0,"}${pixel(lane.y(level))}`,
    );
    paths[lane.resource.levels.length ? "limited" : "unlimited"] += `${steps.join("")}H${scale.width}`;
    paths.floors += box(0, scale.width, lane.bottom, lane.bottom + 1);
  }
  /** @type {Record<string, object>} */
  const fills = {
    "In use": { fillcolor: faded(data.colours.work, 0.42) },
    "At the level": { fillcolor: faded(data.colours.work, 0.8) },
    "Over the level": {
      fillcolor: faded(data.colours.overload, 0.6),
      fillpattern: { shape: "x", fgcolor: data.colours.overload },
    },
  };
  const traces = Object.entries(outlines)
    .filter(([, points]) => points.length)
    .map(([name, points]) => {
      const [x, y] = [points.map((point) => point[0]), points.map((point) => point[1])];
      return {
        type: "scatter",
        mode: "lines",
        name,
        x,
        y,
        fill: "toself",
        line: { width: 0, simplify: false },
        ...fills[name],
      };
    });
  plot(element, scale.width, height, traces, [
    ...backdrop(scene, height),
    stroke("Floors", paths.floors, faded(ink, 0.08), 1),
    stroke("Level", paths.limited, data.colours.limit, 2.5, "solid", "above"),
    stroke("No limit", paths.unlimited, data.colours.limit, 1.5, "3px,4px", "above"),
  ]);
}

/** The level's value, as a handle on each step that has room for one. @param {Scene} scene @param {Lane} lane */
export function levelHandles({ scale }, lane) {
  return lane.levels.flatMap(([time, level], step) => {
    const left = step ? Math.max(scale.x(time), 0) : 0;
    const right = Math.min(scale.x(lane.levels[step + 1]?.[0] ?? scale.to + 1e6), scale.width);
    if (right - left < 36) return [];
    const text = lane.resource.levels.length ? amount(level) : "no limit";
    const handle = el("span", "handle", { "data-resource": lane.resource.name }, text);
    return [
      place(handle, { right: scale.width - right + 4, top: Math.min(lane.y(level), lane.bottom - 8) - 8 }),
    ];
  });
}

/** Such as "Level 4 to 6 · peak 5". @param {Lane} lane */
export function laneSummary({ resource, use }) {
  const levels = resource.levels.map(([, level]) => level).sort((a, b) => a - b);
  const range = [...new Set([levels[0], levels[levels.length - 1]])].map(amount).join(" to ");
  return { level: levels.length ? range : "no limit", peak: `peak use ${amount(use.peak)}` };
}
