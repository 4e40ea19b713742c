/** The bars of the rows in view. Every look differs in shape or pattern as well as in colour. */
/** @import { Data, Row, Scene, Span } from "../types.js" */
import { el, place, textWidth } from "../dom.js";
import { amount } from "../time.js";
import { nameCutter } from "./grid.js";
import { linkShapes } from "./links.js";
import { ROW_HEIGHT, area, backdrop, box, faded, pixel, plot, stroke } from "./plot.js";

const THINNEST = 2.5;
const WORK_LOOKS = {
  critical: "Critical",
  shared: "Shared float",
  late: "Late",
  spanning: "Spanning",
  group: "Group",
};

/** In the order of drawing. @param {Scene} scene @returns {Record<string, [thickness: number, lower: number, marker: object]>} */
function barLooks({ data: { colours }, ink }) {
  /** @param {string} shape @param {string} bgcolor @param {string} fgcolor */
  const pattern = (shape, bgcolor, fgcolor) => ({
    shape,
    bgcolor,
    fgcolor,
    fgopacity: 1,
    size: 6,
    solidity: 0.25,
  });
  /** @param {string} color @param {string} shape */
  const textured = (color, shape) => ({
    color,
    cornerradius: 3,
    pattern: pattern(shape, color, "rgba(255,255,255,0.33)"),
  });
  return {
    Band: [
      19,
      0,
      { color: faded(colours.band, 0.3), cornerradius: 4, line: { color: colours.band, width: 1 } },
    ],
    Baseline: [3, 9, { color: faded(ink, 0.1), line: { color: faded(ink, 0.55), width: 1 } }],
    Float: [2, 0, { color: colours.gain }],
    Pause: [2, 0, { color: faded(ink, 0.35) }],
    Group: [5, -2, { color: faded(ink, 0.72) }],
    Spanning: [7, 0, { color: faded(colours.work, 0.2), line: { color: colours.work, width: 1 } }],
    Done: [13, 0, { color: faded(colours.muted, 0.5), cornerradius: 3 }],
    Activity: [13, 0, { color: colours.work, cornerradius: 3 }],
    "Shared float": [
      12,
      0,
      { ...textured(colours.work, "."), line: { color: colours.critical, width: 1.5 } },
    ],
    Critical: [13, 0, textured(colours.critical, "/")],
    Late: [13, 0, textured(colours.overload, "x")],
    "Done part": [3, 0, { color: faded(ink, 0.75) }],
    "Negative float": [2, -9, { color: colours.overload }],
  };
}

/** A row's bars, each with the name of its look. @param {Row} row @returns {Generator<[string, Span]>} */
export function* barsOf(row) {
  const { start, finish, lateFinish = finish } = row;
  if (row.band) yield ["Band", row.band];
  if (row.baseline) yield ["Baseline", row.baseline];
  if (row.phantomFinish) yield ["Phantom float", [Math.max(lateFinish, finish), row.phantomFinish]];
  if (lateFinish > finish) yield ["Float", [finish, lateFinish]];
  if (lateFinish < finish) yield ["Negative float", [lateFinish, finish]];
  if (start === finish) return;
  if (row.parts && row.state !== "done") yield ["Pause", [start, finish]];
  if (row.done) yield ["Done", row.done];
  if (row.done) yield ["Done part", row.done];
  for (const span of workOf(row)) yield [row.look ? WORK_LOOKS[row.look] : "Activity", span];
}

/** The work that is left. @param {Row} row @returns {Span[]} */
export function workOf(row) {
  return row.state === "done" ? [] : (row.parts ?? [[row.start, row.finish]]);
}

/** @param {HTMLElement} element @param {Scene} scene @param {number} first @param {number} last @param {number} height */
export function drawBars(element, scene, first, last, height) {
  const { data, scale, view, chain, selected, ink } = scene;
  const { colours } = data;
  const looks = barLooks(scene);
  /** @type {Record<string, {ids: string[], base: number[], x: number[], y: number[], opacity: number[]}>} */
  const bars = {};
  /** @type {Record<string, string>} */
  const marks = {};
  /** @type {[number, number, number][]} */
  const calendars = [];
  let [highlight, phantom] = ["", ""];
  scene.lines.slice(first, last).forEach(({ row, key, index }, offset) => {
    const [top, y] = [offset * ROW_HEIGHT, (offset + 0.5) * ROW_HEIGHT];
    const opacity = selected < 0 || chain.has(index) ? 1 : 0.45;
    for (const [name, [from, to]] of barsOf(row)) {
      const [left, right] = [scale.near(from), scale.near(to)];
      if (right < 0 || left > scale.width) continue;
      if (name === "Phantom float") {
        phantom += `M${pixel(left)},${y}H${pixel(right)}`;
        continue;
      }
      const own = (bars[name] ??= { ids: [], base: [], x: [], y: [], opacity: [] });
      own.ids.push(`${key}/${own.ids.length}`);
      own.base.push(left);
      own.x.push(Math.max(right - left, THINNEST));
      own.y.push(y + looks[name][1]);
      own.opacity.push(opacity);
    }
    for (const [colour, path] of marksOf(scene, row, y)) marks[colour] = (marks[colour] ?? "") + path;
    const above = calendars.at(-1);
    if (above?.[0] === (row.calendar ?? 0)) above[2] += ROW_HEIGHT;
    else calendars.push([row.calendar ?? 0, top, top + ROW_HEIGHT]);
    if (key === view.selected) highlight = box(0, scale.width, top, top + ROW_HEIGHT);
  });
  calendars.push([0, calendars.at(-1)?.[2] ?? 0, height]);
  const traces = Object.entries(looks).flatMap(([name, [width, , marker]]) => {
    if (!bars[name]) return [];
    const { opacity, ...points } = bars[name];
    return [
      {
        type: "bar",
        orientation: "h",
        name,
        ...points,
        width,
        marker: { line: { width: 0 }, opacity: selected < 0 ? 1 : opacity, ...marker },
      },
    ];
  });
  plot(element, scale.width, height, traces, [
    ...backdrop(scene, height, calendars),
    area("Selection", highlight, faded(colours.work, 0.14)),
    stroke("Phantom float", phantom, faded(colours.muted, selected < 0 ? 0.9 : 0.4), 1.5, "2px,3px"),
    ...linkShapes(scene, first, last),
    ...Object.entries(marks).map(([colour, path]) =>
      area("Marks", path, colour === "ink" ? faded(ink, 0.8) : colours[colour], "above"),
    ),
  ]);
}

/** Milestones, the ends of groups and of floats, and imposed dates. @param {Scene} scene @param {Row} row @param {number} y */
function* marksOf({ scale }, row, y) {
  /** @param {number} time @param {number[][]} corners */
  const polygon = (time, corners) =>
    `M${corners.map(([dx, dy]) => `${pixel(scale.near(time) + dx)},${y + dy}`).join("L")}Z`;
  /** @param {number} time @param {number} side */
  const bracket = (time, side) => {
    const corners = [
      [-4, -9.5],
      [2.5, -9.5],
      [2.5, 9.5],
      [-4, 9.5],
      [-4, 7.5],
      [0.5, 7.5],
      [0.5, -7.5],
      [-4, -7.5],
    ];
    return polygon(
      time,
      corners.map(([dx, dy]) => [side * dx, dy]),
    );
  };
  if (row.start === row.finish) {
    const colour =
      row.state === "done"
        ? "muted"
        : row.look === "late"
          ? "overload"
          : row.look === "critical"
            ? "critical"
            : "ink";
    yield [
      colour,
      polygon(row.start, [
        [0, -7],
        [7, 0],
        [0, 7],
        [-7, 0],
      ]),
    ];
  } else if (row.look === "group") {
    yield [
      "ink",
      polygon(row.start, [
        [0, 0],
        [5, 0],
        [0, 6],
      ]) +
        polygon(row.finish, [
          [0, 0],
          [0, 6],
          [-5, 0],
        ]),
    ];
  }
  if (row.lateFinish && scale.x(row.lateFinish) > scale.x(row.finish) + 9)
    yield [
      "gain",
      polygon(row.lateFinish, [
        [-2, -4],
        [0, -4],
        [0, 4],
        [-2, 4],
      ]),
    ];
  for (const [time, kind] of row.constraints ?? []) {
    if (!kind.endsWith("by")) yield ["limit", bracket(time, -1)];
    if (!kind.endsWith("from")) yield ["limit", bracket(time, 1)];
  }
  if (row.earliest !== undefined) yield ["limit", bracket(row.earliest, -1)];
  if (row.latest !== undefined) yield ["limit", bracket(row.latest, 1)];
}

/** Such as "Crane, Crew ×4". @param {Data} data @param {Row} row */
export function needsText(data, row) {
  const names = (row.needs ?? []).map(
    ([index, need]) => data.resources[index].name + (need === 1 ? "" : ` ×${amount(need)}`),
  );
  return names.join(", ");
}

/** Beside each bar: its pin, its mode, and its name if the grid cuts that. @param {Scene} scene @param {number} first @param {number} last */
export function barLabels(scene, first, last) {
  const { scale } = scene;
  const isCut = nameCutter(scene);
  return scene.lines.slice(first, last).flatMap((line, offset) => {
    const { row, children } = line;
    const text = isCut(line) ? row.name : "";
    const [start, finish] = [scale.x(row.start), scale.x(row.finish)];
    if (!(text || row.pinned || row.mode) || finish < 0 || start > scale.width) return [];
    const tags = [row.pinned && el("b", "pin", {}, "Pinned"), row.mode && el("b", "mode", {}, row.mode)];
    const width = textWidth(text + (row.mode ?? "")) + (row.pinned ? 62 : 0) + (row.mode ? 16 : 0);
    const barEnd = Math.max(finish, scale.x(row.band?.[1] ?? row.finish)) + 12;
    const floatEnd = Math.max(barEnd, scale.x(row.lateFinish ?? row.finish) + 6);
    const end = floatEnd + width <= scale.width ? floatEnd : barEnd;
    const [roomAfter, roomBefore] = [scale.width - end, start - 12];
    const isAfter = roomAfter >= width || roomAfter >= roomBefore;
    const room = isAfter ? roomAfter : roomBefore;
    if (room < 40) return [];
    const label = el("span", children ? "label group" : "label", {}, ...tags, text);
    const side = isAfter ? { left: end } : { right: scale.width - roomBefore };
    return [place(label, { top: offset * ROW_HEIGHT, "max-width": room, .../** @type {{}} */ (side) })];
  });
}
