/** @import { Data, Span } from "./types.js" */
import { clamp } from "./dom.js";

export const HOUR = 60;
export const DAY = 24 * HOUR;
const MINUTE_MS = 60_000;
const WIDEST_DAY_WITHOUT_HOURS = 220;
const NUMBERS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
export const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** Times to pixels. Until hours can be read, the working hours fill their day, so a day's job is a day wide. */
export class Scale {
  /** @param {Data} data @param {Span} range @param {number} width */
  constructor(data, [from, to], width) {
    this.from = from;
    this.to = to;
    this.width = width;
    this.pixels = width / (to - from);
    this.byDay = data.dated && this.pixels * DAY < WIDEST_DAY_WITHOUT_HOURS;
    this.hours = data.hours;
  }

  /** @param {number} time */
  x(time) {
    const [open, close] = this.hours;
    const day = dayOf(time);
    const shown = this.byDay ? day + DAY * clamp((time - day - open) / (close - open), 0, 1) : time;
    return (shown - this.from) * this.pixels;
  }

  /** As `x`, but never far outside the chart, where dashes and patterns would be slow. @param {number} time */
  near(time) {
    return clamp(this.x(time), -40, this.width + 40);
  }

  /** The place on the axis under a pixel. @param {number} x */
  at(x) {
    return this.from + x / this.pixels;
  }
}

/** The midnight before. @param {number} time */
export function dayOf(time) {
  return Math.floor(time / DAY) * DAY;
}

/** How many of the rising `values` are at most `value`. @param {number[]} values @param {number} value */
export function countUpTo(values, value) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One calendar, for showing where a drag would land. The server works the edit out again, exactly. */
export class WorkingTime {
  /** @param {Data} data @param {number} [calendar] */
  constructor(data, calendar = 0) {
    this.edges = data.calendars[calendar].edges;
    this.period = data.calendars[calendar].period;
  }

  /** The first moment of work from `time` on. @param {number} time */
  opening(time) {
    const passed = countUpTo(this.edges, time);
    return passed % 2 ? time : (this.edges[passed] ?? time);
  }

  /** The last moment of work up to `time`. @param {number} time */
  closing(time) {
    const passed = countUpTo(this.edges, time - 1e-6);
    return passed % 2 ? time : (this.edges[passed - 1] ?? time);
  }

  /** The periods worked. @param {number} from @param {number} to @returns {number} */
  between(from, to) {
    if (to < from) return -this.between(to, from);
    return (
      this.gaps(from, to).reduce((worked, [begin, end]) => worked - (end - begin), to - from) / this.period
    );
  }

  /** When work of that many periods is done. @param {number} from @param {number} periods */
  after(from, periods) {
    let [time, work] = [this.opening(from), periods * this.period];
    for (let next = countUpTo(this.edges, time); next + 1 < this.edges.length; next += 2) {
      if (work <= this.edges[next] - time + 1e-6) break;
      work -= this.edges[next] - time;
      time = this.edges[next + 1];
    }
    return time + work;
  }

  /** The time off. @param {number} from @param {number} to */
  gaps(from, to) {
    const { edges } = this;
    /** @type {Span[]} */
    const found = [];
    for (let end = Math.max(countUpTo(edges, from) - 1, 0) | 1; edges[end] < to; end += 2) {
      if (edges[end + 1] > from) found.push([Math.max(edges[end], from), Math.min(edges[end + 1], to)]);
    }
    return found;
  }
}

/** The smallest move of a drag or a key: a day, an hour when hours show, or a period. @param {Data} data @param {Scale} scale */
export function grain(data, scale) {
  return data.dated ? (scale.byDay ? DAY : HOUR) : 1;
}

/** @param {Data} data @param {Scale} scale @param {number} x */
export function snap(data, scale, x) {
  return Math.round(scale.at(x) / grain(data, scale)) * grain(data, scale);
}

/** The UTC fields of the result read as the site's clock. @param {number} time */
export function toDate(time) {
  return new Date(time * MINUTE_MS);
}

/** @param {number} milliseconds */
export function fromDate(milliseconds) {
  return milliseconds / MINUTE_MS;
}

/** @param {number} value */
export function amount(value) {
  return NUMBERS.format(value || 0).replace("-", "−");
}

/** Such as "1 day". @param {Data} data @param {number} periods */
export function lengthText(data, periods) {
  return `${amount(periods)} ${Math.abs(periods) === 1 ? data.unit.slice(0, -1) : data.unit}`;
}

/** @param {number} time */
export function clockText(time) {
  return toDate(time).toISOString().slice(11, 16);
}

/**
 * "Thu 4 Mar 2027", or "4 Mar 27" when `short`. Work that ends at midnight ends on the day before.
 * @param {Data} data
 * @param {number} time
 * @param {{finish?: boolean, short?: boolean, hours?: boolean}} [how]
 */
export function timeText(data, time, { finish = false, short = false, hours = false } = {}) {
  if (!data.dated) return amount(time);
  const isMidnight = finish && time % DAY === 0;
  const date = toDate(isMidnight ? time - 1 : time);
  const [day, year] = [`${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`, String(date.getUTCFullYear())];
  if (short) return `${day} ${year.slice(-2)}`;
  return `${WEEKDAYS[date.getUTCDay()]} ${day} ${year}${hours ? ` ${isMidnight ? "24:00" : clockText(time)}` : ""}`;
}

/** @param {Data} data @param {Span} span @param {boolean} [hours] */
export function spanText(data, [start, finish], hours = false) {
  const ends = [timeText(data, start, { hours }), timeText(data, finish, { finish: finish > start, hours })];
  return [...new Set(ends)].join(" to ");
}
