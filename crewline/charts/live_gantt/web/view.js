/** Where a view starts, and when it starts afresh. */
/** @import { Data, Live, Span, View } from "./types.js" */
import { resourcesInUse } from "./draw/histograms.js";
import { groupKeys, groupsOf, hasFloats } from "./outline.js";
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
  const left = editable ? whatIsLeft(data) : null;
  return {
    range: left ?? extent(data),
    fitted: !left,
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
    links: editable || hasFloats(data) ? "critical" : data.rows.length > 4 * MANY_ROWS ? "none" : "all",
    histograms: histograms.length ? histograms : firstHistograms(data),
    isSettled: histograms.length > 0 || !editable || (hasFloats(data) && data.resources.length > 0),
    stretch: null,
  };
}

/** @param {Data} data */
function firstHistograms(data) {
  const names = resourcesInUse(data).map(({ name }) => name);
  return names.slice(0, HISTOGRAMS_AT_FIRST);
}

/** From a little before the replan date, where the past would take most of the room. @param {Data} data @returns {Span | null} */
function whatIsLeft(data) {
  const [from, to] = extent(data);
  const left = data.finish - (data.replan ?? from);
  if (left <= 0 || left > (to - from) / 3) return null;
  const length = Math.max(left, data.dated ? 7 * DAY : 5);
  return [data.finish - 1.3 * length, data.finish + 0.15 * length];
}

/** What the user has not chosen follows a new plan of the same project. @param {View} view @param {Data} after */
export function followData(view, after) {
  if (view.fitted) view.range = extent(after);
  // Only the floats tell which resources hold the work up, and a large plan's come after its bars.
  if (!view.isSettled) view.histograms = firstHistograms(after);
  view.isSettled ||= hasFloats(after) && after.resources.length > 0;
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
