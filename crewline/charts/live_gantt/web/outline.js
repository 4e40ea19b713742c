/** @import { Data, Line, Row, Span, View } from "./types.js" */
import { DAY, WorkingTime, dayOf, fromDate } from "./time.js";

const SOON_DAYS = 21;
/** @type {Record<string, number>} */
const PERIODS_IN_THREE_WEEKS = { hours: 120, days: 15, weeks: 3 };
const alphabet = new Intl.Collator(undefined, { numeric: true });

/** From the replan date; or else from today, if the plan is under way; or else from its start. @param {Data} data @returns {Span} */
export function nextThreeWeeks(data) {
  if (!data.dated) return [data.replan ?? 0, (data.replan ?? 0) + PERIODS_IN_THREE_WEEKS[data.unit]];
  const now = fromDate(Date.now()) - new Date().getTimezoneOffset();
  const from = dayOf(data.replan ?? (data.start <= now && now <= data.finish ? now : data.start));
  return [from, from + SOON_DAYS * DAY];
}

/** @param {Row} row */
export function isCritical(row) {
  return row.look === "critical" || row.look === "late";
}

/** @param {Data} data */
export function hasFloats(data) {
  return data.rows.some((row) => "float" in row);
}

/** @param {View} view */
export function isFiltered(view) {
  return Boolean(view.search.trim() || view.critical || view.soon || view.resource);
}

/** The lines to show: filtered, in their groups, sorted within each, less the folded. @param {Data} data @param {View} view */
export function visibleLines(data, view) {
  const groups = view.outline ? groupLines(data) : [];
  const matches = filter(data, view);
  /** @type {Line[]} */
  const top = [];
  /** @param {Line} line @param {number | null | undefined} parent */
  const add = (line, parent) => {
    const above = groups[parent ?? -1];
    if (above?.children?.length === 0) add(above, data.groups[parent ?? -1].parent);
    line.depth = above ? above.depth + 1 : 0;
    (above?.children ?? top).push(line);
  };
  let matching = 0;
  data.rows.forEach((row, index) => {
    if (!matches(row)) return;
    matching += 1;
    add({ key: `a${row.id}`, row, index, depth: 0 }, row.group);
  });

  /** @type {Line[]} */
  const lines = [];
  const places = new Int32Array(data.rows.length).fill(-1);
  /** @param {Line[]} siblings */
  const list = (siblings) => {
    if (view.sort) siblings.sort(order(view.sort));
    for (const line of siblings) {
      if (!line.children) places[line.index] = lines.length;
      lines.push(line);
      if (line.children && !view.folded.has(line.key)) list(line.children);
    }
  };
  list(top);
  return { lines, places, matching };
}

/** A key for each of `data.groups`, which stays the same from plan to plan. @param {Data} data */
export function groupKeys(data) {
  /** @type {string[]} */
  const keys = [];
  for (const { name, parent } of data.groups) keys.push(`${keys[parent ?? -1] ?? "g"}\n${name}`);
  return keys;
}

/** The groups above a row, innermost first. @param {Data} data @param {Row} row */
export function* groupsOf(data, row) {
  for (let group = row.group ?? null; group !== null; group = data.groups[group].parent) yield group;
}

/** A row, and the rows that hold it back to the start. @param {Data} data @param {number} index */
export function chainOf(data, index) {
  /** @type {Set<number>} */
  const chain = new Set();
  for (let at = index; at >= 0 && !chain.has(at); at = data.rows[at].driver ?? -1) chain.add(at);
  return chain;
}

/** @param {Data} data @returns {Line[]} */
function groupLines(data) {
  const keys = groupKeys(data);
  /** @type {Row[]} */
  const rows = data.groups.map(({ name }) => {
    return { id: "", name, start: Infinity, finish: -Infinity, duration: 0, look: "group" };
  });
  for (const row of data.rows) {
    for (const group of groupsOf(data, row)) {
      const own = rows[group];
      own.start = Math.min(own.start, row.start);
      own.finish = Math.max(own.finish, row.finish);
      if (row.float !== undefined) own.float = Math.min(own.float ?? Infinity, row.float);
    }
  }
  const working = new WorkingTime(data);
  for (const row of rows) row.duration = working.between(row.start, row.finish);
  return rows.map((row, group) => ({ key: keys[group], row, index: -1, depth: 0, children: [] }));
}

/** @param {Data} data @param {View} view @returns {(row: Row) => boolean} */
function filter(data, view) {
  const words = view.search.toLowerCase().split(/\s+/).filter(Boolean);
  const paths = words.length ? groupKeys(data).map((key) => key.slice(1)) : [];
  const resource = data.resources.findIndex(({ name }) => name === view.resource);
  const [from, to] = nextThreeWeeks(data);
  return (row) => {
    if (view.critical && !isCritical(row)) return false;
    if (view.soon && (row.state === "done" || row.start >= to || (row.finish <= from && row.start < from)))
      return false;
    if (resource >= 0 && !row.needs?.some(([needed]) => needed === resource)) return false;
    const text = words.length ? `${row.id} ${row.name} ${paths[row.group ?? -1] ?? ""}`.toLowerCase() : "";
    return words.every((word) => text.includes(word));
  };
}

/** @param {NonNullable<View["sort"]>} sort @returns {(a: Line, b: Line) => number} */
function order({ column, sign }) {
  if (column === "id" || column === "name")
    return (a, b) => sign * alphabet.compare(a.row[column], b.row[column]);
  const field = /** @type {"duration" | "start" | "finish" | "float"} */ (column);
  return (a, b) => sign * ((a.row[field] ?? Number.MAX_VALUE) - (b.row[field] ?? Number.MAX_VALUE));
}
