/** All links of one look are one path. */
/** @import { Link, Row, Scene } from "../types.js" */
import { clamp } from "../dom.js";
import { ROW_HEIGHT, area, faded, pixel, stroke } from "./plot.js";

const STUB = 5;
const HALF_BAR = 7;
/** Longer links mostly pass through the view, and would bury the bars if drawn in full strength. */
const MOST_ROWS_IN_FULL = 40;

/** @param {Scene} scene @param {number} first @param {number} last */
export function linkShapes(scene, first, last) {
  const { data, view, places, chain, selected, ink } = scene;
  /** @type {Record<string, [colour: string, width: number, dash: string]>} */
  const looks = {
    "Logic links": [faded(ink, 0.4), 1, "solid"],
    "Resource links": [faded(data.colours.resourceLink, 0.7), 1, "4px,3px"],
    "Critical links": [faded(data.colours.critical, selected < 0 ? 0.9 : 0.3), 1.3, "solid"],
    "Critical resource links": [faded(data.colours.resourceLink, selected < 0 ? 1 : 0.3), 1.5, "4px,3px"],
    "Own links": [faded(ink, 0.75), 1.2, "solid"],
    "Own resource links": [data.colours.resourceLink, 1.4, "4px,3px"],
    "Chain links": [ink, 2, "solid"],
    "Chain resource links": [data.colours.resourceLink, 2.4, "5px,3px"],
    "Long links": [ink, 1, "solid"],
    "Long resource links": [data.colours.resourceLink, 1, "solid"],
    "Long critical links": [data.colours.critical, 1, "solid"],
    "Long critical resource links": [data.colours.resourceLink, 1, "4px,3px"],
  };
  const names = Object.keys(looks);
  const paths = names.map(() => ({ lines: new Set(), heads: new Set() }));
  for (const link of data.links) {
    const [from, to, , isResource, isCritical] = link;
    const [a, b] = [places[from], places[to]];
    if (a < 0 || b < 0 || Math.max(a, b) < first || Math.min(a, b) >= last) continue;
    const holds = chain.has(to) && data.rows[to].driver === from;
    const rank = holds ? 3 : from === selected || to === selected ? 2 : isCritical;
    if (rank < 2 && (view.links === "none" || (view.links === "critical" && !rank))) continue;
    const [top, bottom] = [a, b].map((line) => (clamp(line, first - 2, last + 1) - first + 0.5) * ROW_HEIGHT);
    const [line, head] = route(scene, link, top, bottom);
    const isLong = rank < 2 && Math.abs(a - b) > MOST_ROWS_IN_FULL;
    const { lines, heads } = paths[(isLong ? 8 : 0) + 2 * rank + isResource];
    // Links that only pass through mostly coincide, and a set draws those once.
    const passes = Math.min(a, b) < first && Math.max(a, b) >= last && link[2] === "FS";
    const x = entry(scene, data.rows[to]);
    lines.add(passes && isLong ? `M${x},0V${(last - first) * ROW_HEIGHT}` : line);
    if (first <= b && b < last) heads.add(head);
  }
  // An opacity of the whole shape does not add up where lines overlap.
  const opacity = (/** @type {string} */ name) =>
    name.startsWith("Long critical") ? 0.5 : name.startsWith("Long") ? 0.18 : 1;
  return names.flatMap((name, number) =>
    [
      stroke(name, [...paths[number].lines].join(""), ...looks[name]),
      area(`${name}: heads`, [...paths[number].heads].join(""), looks[name][0], "above"),
    ].map((shape) => ({ ...shape, opacity: opacity(name) })),
  );
}

/** Where a finish-to-start link comes down on a bar. @param {Scene} scene @param {Row} row */
function entry({ scale }, { start, finish }) {
  return Math.round(scale.near(start) + clamp((scale.near(finish) - scale.near(start)) / 2, 0, STUB));
}

/** The line, and its arrowhead. @param {Scene} scene @param {Link} link @param {number} y0 @param {number} y1 */
function route(scene, [from, to, type], y0, y1) {
  const { data, scale } = scene;
  const [before, after] = [data.rows[from], data.rows[to]];
  const x0 = pixel(scale.near(type[0] === "F" ? before.finish : before.start));
  const x1 = pixel(scale.near(type[1] === "F" ? after.finish : after.start));
  if (Math.max(x0, x1) < -10 || Math.min(x0, x1) > scale.width + 10) return ["", ""];
  const down = Math.sign(y1 - y0);
  if (type === "FS" && x1 >= x0 - 1) {
    const x = entry(scene, after);
    const y = y1 - down * HALF_BAR;
    return [
      `M${x0},${y0}H${x}V${y - down * 3}`,
      `M${x},${y}L${pixel(x - 3.5)},${y - down * 5}H${pixel(x + 3.5)}Z`,
    ];
  }
  const [leaving, entering] = [type[0] === "F" ? 1 : -1, type[1] === "F" ? 1 : -1];
  const [out, into] = [pixel(x0 + leaving * STUB), pixel(x1 + entering * 2 * STUB)];
  const turn = entering > 0 ? Math.max(out, into) : Math.min(out, into);
  const isDirect = leaving === entering || (into - out) * leaving >= 0;
  const middle = isDirect ? `H${turn}` : `H${out}V${y1 - (down * ROW_HEIGHT) / 2}H${into}`;
  return [
    `M${x0},${y0}${middle}V${y1}H${x1}`,
    `M${x1},${y1}L${pixel(x1 + entering * 5)},${y1 - 3.5}V${y1 + 3.5}Z`,
  ];
}
