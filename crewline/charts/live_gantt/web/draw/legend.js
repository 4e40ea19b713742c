/** The key to the chart. It names only what this plan holds. */
/** @import { Data } from "../types.js" */
import { el } from "../dom.js";
import { barsOf } from "./bars.js";

/** @type {Record<string, string>} */
const MEANINGS = {
  Critical: "Any slip delays the finish, or misses a date.",
  "Shared float": "It could slip alone, but the room is promised to other work.",
  Late: "It misses a date of its own.",
  Activity: "Work with float.",
  Pause: "The work stops, and goes on later.",
  Done: "Work that has been done.",
  Spanning: "It lasts as long as the work that it is linked to.",
  Float: "How far it can slip with the finish, every date and every level kept.",
  "Phantom float": "What the logic alone would suggest on top. The resources do not allow it.",
  "Negative float": "By how much it is too late.",
  Baseline: "Where the work lay in the plan that this one is compared with.",
  "Time gained": "Between this finish and the one that it is compared with.",
  "Time lost": "Between this finish and the one that it is compared with.",
  Band: "Where its finish is likely to fall.",
  "Resource link": "The later activity waits for a resource that the earlier one holds.",
  "Imposed date": "An earliest start, a latest finish, or both: a pin.",
};

/** @param {Data} data */
export function legend(data) {
  const present = new Set();
  for (const row of data.rows) {
    for (const [name] of barsOf(row)) if (name !== "Pause" || !row.state) present.add(name);
    if ("earliest" in row || "latest" in row || row.constraints) present.add("Imposed date");
  }
  const gain = (data.baselineFinish ?? data.finish) - data.finish;
  if (gain) present.add(gain > 0 ? "Time gained" : "Time lost");
  if (data.links.some((link) => link[3])) present.add("Resource link");
  /** @type {Record<string, string>} */
  const renamed = { Baseline: data.names.baseline, Band: data.names.band };
  const entries = Object.entries(MEANINGS)
    .filter(([name]) => present.has(name))
    .map(([name, title]) => {
      const swatch = el("i", `swatch swatch-${name.toLowerCase().replace(" ", "-")}`);
      return el("span", "entry", { title }, swatch, renamed[name] ?? name);
    });
  return el("div", "legend", {}, ...entries);
}
