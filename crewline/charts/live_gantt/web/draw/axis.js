/** The time axis, in two tiers as planners know it. */
/** @import { Scene } from "../types.js" */
import { el, place, textWidth } from "../dom.js";
import { DAY, HOUR, MONTHS, WEEKDAYS, amount, clockText, fromDate, timeText, toDate } from "../time.js";

const MONTH = 30.44 * DAY;
const FIRST_MONDAY = 4 * DAY;

/**
 * @typedef {{x: number, width: number, text: string}} Tick
 * @typedef {{length: number, months?: number, text: (date: Date, time: number) => string}} Tier
 */

/** @param {Date} date */
const month = (date) => MONTHS[date.getUTCMonth()];
/** @param {number} months @param {Tier["text"]} text @returns {Tier} */
const monthly = (months, text) => ({ length: months * MONTH, months, text });
/** @param {number} count */
const years = (count) => monthly(12 * count, (date) => String(date.getUTCFullYear()));
const MONTH_AND_YEAR = monthly(1, (date) => `${month(date)} ${date.getUTCFullYear()}`);
/** @type {Tier} */
const WHOLE_DATE = {
  length: DAY,
  text: (date) =>
    `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${month(date)} ${date.getUTCFullYear()}`,
};
/** @param {number} length @returns {[Tier, number, Tier]} */
const hourly = (length) => [{ length, text: (_, time) => clockText(time) }, 42, WHOLE_DATE];

/** The lower tier, the pixels that it needs, and the upper tier. The first that fits is taken. @type {[Tier, number, Tier | null][]} */
const TIERS = [
  ...[HOUR / 4, HOUR, 2 * HOUR, 4 * HOUR].map(hourly),
  [{ length: DAY, text: (date) => `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()}` }, 48, MONTH_AND_YEAR],
  [{ length: DAY, text: (date) => String(date.getUTCDate()) }, 18, MONTH_AND_YEAR],
  [{ length: 7 * DAY, text: (date) => String(date.getUTCDate()) }, 19, MONTH_AND_YEAR],
  [monthly(1, month), 28, years(1)],
  [monthly(1, (date) => month(date)[0]), 15, years(1)],
  [monthly(3, (date) => `Q${date.getUTCMonth() / 3 + 1}`), 22, years(1)],
  ...[1, 2, 5, 10, 50, 1000].map((count) => /** @type {[Tier, number, null]} */ ([years(count), 38, null])),
];

/** @param {Scene} scene @returns {{major: Tick[], minor: Tick[]}} */
export function ticks(scene) {
  const { data, scale } = scene;
  if (data.dated) {
    const fitting = TIERS.find(([tier, least]) => tier.length * scale.pixels >= least);
    const [minor, , major] = fitting ?? TIERS[TIERS.length - 1];
    return { major: major ? tierTicks(scene, major) : [], minor: tierTicks(scene, minor) };
  }
  const least = (textWidth(amount(Math.round(scale.to))) + 14) / scale.pixels;
  const power = 10 ** Math.max(Math.floor(Math.log10(least)), 0);
  const length = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const minor = tierTicks(scene, { length, text: (_, time) => (time < 0 ? "" : amount(time)) });
  return {
    major: [{ x: 0, width: scale.width, text: data.unit[0].toUpperCase() + data.unit.slice(1) }],
    minor,
  };
}

/** @param {Scene} scene @param {Tier} tier */
function tierTicks({ data, scale }, { length, months, text }) {
  const origin = data.dated && length === 7 * DAY ? FIRST_MONDAY : 0;
  const first = toDate(scale.from);
  const firstMonth = 12 * first.getUTCFullYear() + first.getUTCMonth();
  let number = Math.floor(months ? firstMonth / months : (scale.from - origin) / length);
  /** @param {number} at */
  const begin = (at) =>
    months ? fromDate(new Date(0).setUTCFullYear(0, at * months, 1)) : origin + at * length;
  /** @type {Tick[]} */
  const found = [];
  for (; begin(number) < scale.to; number++) {
    const time = begin(number);
    const [x, width] = [(time - scale.from) * scale.pixels, (begin(number + 1) - time) * scale.pixels];
    found.push({ x, width, text: text(toDate(time), time) });
  }
  return found;
}

/** @param {Scene} scene */
export function axis(scene) {
  const { data, scale } = scene;
  const { major, minor } = ticks(scene);
  /** @type {[number | null, string, string][]} */
  const dates = [
    [data.replan, "replan", "Replan date"],
    [data.finish, "finish", "Finish"],
    [data.due, "due", "Due"],
  ];
  /** @type {{left: number, width: number, element: HTMLElement}[]} */
  const flags = [];
  for (const [time, kind, name] of dates.sort((a, b) => Number(a[0]) - Number(b[0]))) {
    if (time === null || scale.x(time) < 0 || scale.x(time) > scale.width) continue;
    const [width, last] = [textWidth(name) + 10, flags.at(-1)];
    const left = Math.max(
      last ? last.left + last.width + 2 : 0,
      Math.min(scale.x(time) - width / 2, scale.width - width),
    );
    const title = `${name}: ${timeText(data, time, { finish: kind !== "replan" })}`;
    flags.push({
      left,
      width,
      element: place(el("span", `flag flag-${kind}`, { title }, name), { left, width }),
    });
  }
  const upper = major.map(({ x, width, text }) => {
    const [left, right, needed] = [Math.max(x, 0), Math.min(x + width, scale.width), textWidth(text) + 10];
    const flag = flags.find((each) => each.left < left + needed && each.left + each.width > left);
    const indent = flag ? flag.left + flag.width - left : 0;
    const fits = right - left - indent >= needed;
    const cell = el("span", "major", {}, fits && text);
    return place(cell, { left, width: right - left, "text-indent": indent });
  });
  const lower = minor.map(({ x, width, text }) => {
    const fits = x >= -1 && x + Math.min(width, textWidth(text) + 8) <= scale.width;
    const cell = el("span", data.dated && scale.byDay ? "minor centred" : "minor", {}, fits && text);
    return place(cell, { left: Math.round(x), width });
  });
  return [...upper, ...lower, ...flags.map((flag) => flag.element)];
}
