/** The table beside the bars. */
/** @import { Data, Line, Scene } from "../types.js" */
import { clamp, el, place, textWidth } from "../dom.js";
import { isCritical } from "../outline.js";
import { WorkingTime, amount, timeText } from "../time.js";

const INDENT = 12;
const NAME_MARGIN = 30;
const LEAST_NAME = 130;
const LAST_WORDS = /(?<=\s)\S.{0,11}$|.{0,6}$/u;

/** @typedef {{field: "id" | "name" | "duration" | "start" | "finish" | "float", title: string, width: number}} Column */

/** @type {WeakMap<Data, Column[]>} */
const measured = new WeakMap();

/** At the widths that their texts need. @param {Data} data */
function allColumns(data) {
  const known = measured.get(data);
  if (known) return known;
  /** @param {string[]} texts @param {number} share Of the texts, which must fit. */
  const widest = (texts, share) => {
    const longest = texts.sort((a, b) => b.length - a.length).slice(Math.floor(texts.length * (1 - share)));
    return Math.max(0, ...longest.slice(0, 20).map(textWidth));
  };
  /** @type {number[]} */
  const depths = [];
  for (const { parent } of data.groups) depths.push((depths[parent ?? -1] ?? 0) + 1);
  const deepest = depths.reduce((most, depth) => Math.max(most, depth), 0);
  const [ids, names] = [data.rows.map((row) => row.id), data.rows.map((row) => row.name)];
  const time = data.dated ? textWidth("28 May 28") * 1.1 + 9 : 46;
  /** @type {Column[]} */
  const columns = [
    { field: "id", title: "Id", width: clamp(widest(ids, 1) + 14, 30, 130) },
    {
      field: "name",
      title: "Activity",
      width: Math.max(widest(names, 0.97) + NAME_MARGIN + INDENT * deepest, LEAST_NAME),
    },
    { field: "duration", title: data.unit[0].toUpperCase() + data.unit.slice(1), width: 44 },
    { field: "start", title: "Start", width: time },
    { field: "finish", title: "Finish", width: time },
    { field: "float", title: "Float", width: 46 },
  ];
  const [hasFloat, hasIds] = [
    data.rows.some((row) => "float" in row),
    data.rows.some((row) => row.id !== row.name),
  ];
  const useful = columns.filter(({ field }) => (field !== "float" || hasFloat) && (field !== "id" || hasIds));
  measured.set(data, useful);
  return useful;
}

/** @param {Column[]} columns */
const total = (columns) => columns.reduce((sum, { width }) => sum + width, 0);

/** The width at which nearly every name can be read. @param {Data} data */
export function fullWidth(data) {
  return Math.ceil(total(allColumns(data)));
}

/** The name takes the room that is left. In a narrow grid, other columns make way for it. @param {Scene} scene */
function columnsOf({ data, gridWidth }) {
  let others = allColumns(data).filter(({ field }) => field !== "name");
  for (const spare of ["duration", "finish", "start", "id", "float"]) {
    if (gridWidth - total(others) < LEAST_NAME - 1) others = others.filter(({ field }) => field !== spare);
  }
  return allColumns(data)
    .filter((column) => column.field === "name" || others.includes(column))
    .map((column) => (column.field === "name" ? { ...column, width: gridWidth - total(others) } : column));
}

/** @param {Scene} scene @returns {(line: Line) => boolean} Whether the grid is too narrow for its name. */
export function nameCutter(scene) {
  const width = columnsOf(scene).find(({ field }) => field === "name")?.width ?? 0;
  return (line) => isCut(line, width);
}

/** @param {Line} line @param {number} width */
function isCut({ row, depth, children }, width) {
  return textWidth(row.name) * (children ? 1.06 : 1) > width - Math.min(INDENT * depth, width / 3) - 22;
}

/** @param {Scene} scene */
export function gridHead(scene) {
  const { sort } = scene.view;
  return columnsOf(scene).map(({ field, title, width }) => {
    const sign = sort?.column === field ? sort.sign : 0;
    const properties = { type: "button", "data-column": field, title: `Sort by ${title.toLowerCase()}` };
    return place(el("button", `cell ${field}`, properties, title, ["↓", "", "↑"][sign + 1]), { width });
  });
}

/** @param {Scene} scene @param {number} first @param {number} last @param {string} [prefix] For the rows' ids. */
export function gridRows(scene, first, last, prefix) {
  const columns = columnsOf(scene);
  return scene.lines.slice(first, last).map((line, offset) => {
    const { row, key, children } = line;
    const classes = ["row", children && "group", isCritical(row) && "critical", row.state];
    const properties = {
      role: "row",
      id: prefix && `${prefix}-${first + offset}`,
      "data-id": children ? undefined : row.id,
      "aria-rowindex": first + offset + 1,
      "aria-level": line.depth + 1,
      "aria-selected": key === scene.view.selected,
      "aria-expanded": children && !scene.view.folded.has(key),
    };
    const cells = columns.map(({ field, width }) => {
      const content = field === "name" ? name(line, width) : [text(scene.data, line, field)];
      return place(el("span", `cell ${field}`, { role: "gridcell" }, ...content), { width });
    });
    const isHolder = scene.chain.has(line.index);
    return el("div", [...classes, isHolder && "in-chain"].filter(Boolean).join(" "), properties, ...cells);
  });
}

/** @param {Data} data @param {Line} line @param {Exclude<Column["field"], "name">} field */
function text(data, { row, children }, field) {
  if (field === "id") return row.id;
  if (field === "duration" && row.remaining !== undefined && row.done) {
    return amount(
      Math.round(10 * (new WorkingTime(data, row.calendar).between(...row.done) + row.remaining)) / 10,
    );
  }
  if (field === "duration")
    return amount(children || row.duration >= 100 ? Math.round(row.duration) : row.duration);
  if (field === "float")
    return row.state === "done"
      ? "✓"
      : row.float === undefined
        ? ""
        : amount(Math.round(row.float * 10) / 10 || row.float);
  return timeText(data, row[field], { short: true, finish: field === "finish" && row.finish > row.start });
}

/** A long name loses its middle, since neighbours mostly differ at the end. @param {Line} line @param {number} width */
function name(line, width) {
  const { row, depth, children } = line;
  const indent = Math.min(INDENT * depth, width / 3);
  const cut = isCut(line, width) ? row.name.search(LAST_WORDS) : row.name.length;
  return [
    place(el("span", children ? "fold" : "bullet"), { "margin-left": indent }),
    el("span", "name-head", { title: row.name }, row.name.slice(0, cut)),
    el("span", "name-tail", { title: row.name }, row.name.slice(cut)),
  ];
}
