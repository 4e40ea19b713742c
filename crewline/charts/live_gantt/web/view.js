/** Where a view starts, and when it starts afresh. */
/** @import { Data, Live, Span, View } from "./types.js" */
import { groupKeys, groupsOf } from "./outline.js";
import { DAY, dayOf } from "./time.js";

const HISTOGRAMS_AT_FIRST = 3;
const MANY_ROWS = 14;

/** @type {WeakMap<Data, Span>} */
const extents = new WeakMap();

/** All that is drawn, with room for the labels at the end. @param {Data} data @returns {Span} */
export function extent(data) {
  const known = extents.get(data);
  if (known) return known;
  let [from, to] = [data.start, Math.max(data.finish, data.baselineFinish ?? data.finish)];
  for (const row of data.rows) {
    from = Math.min(from, row.start, row.baseline?.[0] ?? from);
    to = Math.max(to, row.finish, row.band?.[1] ?? to);
  }
  if (data.dated) [from, to] = [dayOf(from), dayOf(to - 1) + DAY];
  const length = to - from || (data.dated ? DAY : 1);
  /** @type {Span} */
  const span = [from - 0.025 * length, from + 1.11 * length];
  extents.set(data, span);
  return span;
}

/** The groups whose work is all done. @param {Data} data */
function finishedGroups(data) {
  const open = new Set(data.rows.flatMap((row) => (row.state === "done" ? [] : [...groupsOf(data, row)])));
  return groupKeys(data).filter((_, group) => !open.has(group));
}

/** Where work is to be changed, a long plan opens on what is left of it. @param {Data} data @param {Live} live @returns {View} */
export function firstView(data, { histograms = [], editable }) {
  const count =
    HISTOGRAMS_AT_FIRST - Number(data.resources.length > HISTOGRAMS_AT_FIRST && data.rows.length > MANY_ROWS);
  return {
    range: extent(data),
    fitted: true,
    gridWidth: null,
    scroll: 0,
    folded: new Set(editable && data.rows.length > MANY_ROWS ? finishedGroups(data) : []),
    outline: true,
    selected: null,
    sort: null,
    search: "",
    critical: false,
    soon: false,
    resource: "",
    links: data.rows.some((row) => "float" in row)
      ? "critical"
      : data.rows.length > 4 * MANY_ROWS
        ? "none"
        : "all",
    histograms: histograms.length ? histograms : data.resources.slice(0, count).map(({ name }) => name),
    stretch: null,
  };
}

/** @param {Data} before @param {Data} after */
export function isSameProject(before, after) {
  if (before === after) return true;
  const ids = new Set(before.rows.map(({ id }) => id));
  const shared = after.rows.filter(({ id }) => ids.has(id)).length;
  const overlaps = after.start <= before.finish && before.start <= after.finish;
  return (
    before.name === after.name && before.dated === after.dated && overlaps && 2 * shared >= after.rows.length
  );
}
