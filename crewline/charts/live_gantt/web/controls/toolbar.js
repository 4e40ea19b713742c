/** Search, filters, links, folds, histograms and zoom. */
/** @import { Chart } from "../chart.js" */
/** @import { Data, View } from "../types.js" */
import { button, el } from "../dom.js";
import { groupKeys, hasFloats, isFiltered, nextThreeWeeks } from "../outline.js";

const ZOOM_STEP = 1.8;

export class Toolbar {
  /** @type {Data | null} */
  #listed = null;

  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    /** Matches show even where their group was folded. @param {Partial<View>} changes */
    const filter = (changes) => chart.change({ ...changes, scroll: 0, folded: new Set() });
    /** @param {string} label @param {Record<string, string>} options @param {(value: string) => void} choose */
    const choice = (label, options, choose) => {
      const entries = Object.entries(options).map(([value, text]) => el("option", "", { value }, text));
      const select = el("select", "button", { "aria-label": label, title: label }, ...entries);
      select.onchange = () => choose(select.value);
      return select;
    };
    this.search = el("input", "search", {
      type: "search",
      placeholder: "Search",
      "aria-label": "Search activities",
    });
    this.search.oninput = () => filter({ search: this.search.value });
    this.critical = button("Critical", "Critical work only", () =>
      filter({ critical: !chart.view.critical }),
    );
    this.soon = button("Next 3 weeks", "Next three weeks only", () => {
      const [from, to] = nextThreeWeeks(chart.data);
      filter({ soon: !chart.view.soon });
      if (chart.view.soon) chart.show([from - (to - from) / 21, to + (to - from) / 21]);
      else chart.fit();
    });
    this.resource = choice("Work of one resource", {}, (resource) => {
      const { histograms } = chart.view;
      const isShown = !resource || histograms.includes(resource);
      filter({ resource, histograms: isShown ? histograms : [resource, ...histograms.slice(0, 1)] });
    });
    this.count = el("span", "count", { role: "status" });
    const depths = {
      all: "Unfold all",
      "to 0": "Fold all",
      "to 1": "Two levels",
      "to 2": "Three levels",
      flat: "No groups",
    };
    this.outline = choice("Outline", { "": "Outline", ...depths }, (depth) => {
      const folded = groupKeys(chart.data).filter(
        (key) => key.split("\n").length - 2 >= Number(depth.split(" ")[1]),
      );
      chart.change({ outline: depth !== "flat", folded: new Set(folded) });
      this.outline.value = "";
    });
    this.outline.options[0].hidden = true;
    const kinds = { critical: "Critical links", all: "All links", none: "No links" };
    this.links = choice("Links", kinds, (links) => chart.change({ links }));
    this.chooser = el("summary", "button");
    this.ticks = el("div", "menu");
    this.histograms = el("details", "chooser", {}, this.chooser, this.ticks);
    addEventListener("pointerdown", ({ target }) => {
      if (!(target instanceof Node && this.histograms.contains(target))) this.histograms.open = false;
    });
    const zoom = [
      button("−", "Zoom out", () => chart.zoom(1 / ZOOM_STEP)),
      button("+", "Zoom in", () => chart.zoom(ZOOM_STEP)),
      button("Fit", "Fit the whole plan", () => chart.fit()),
    ];
    const filters = [this.search, this.critical, this.soon, this.resource, this.count];
    chart.frame.toolbar.append(
      ...filters,
      this.outline,
      this.links,
      this.histograms,
      el("span", "joined", {}, ...zoom),
    );
  }

  draw() {
    const { data, view, shown } = this.chart;
    if (data !== this.#listed) this.#list(data);
    if (this.search.value !== view.search) this.search.value = view.search;
    this.critical.ariaPressed = String(view.critical);
    this.soon.ariaPressed = String(view.soon);
    this.resource.value = data.resources.some(({ name }) => name === view.resource) ? view.resource : "";
    this.links.value = view.links;
    const drawn = data.resources.filter(({ name }) => view.histograms.includes(name)).length;
    this.chooser.textContent =
      drawn < data.resources.length ? `Histograms: ${drawn} of ${data.resources.length}` : "Histograms";
    const count = `${shown.matching.toLocaleString("en")} of ${data.rows.length.toLocaleString("en")}`;
    this.count.textContent = isFiltered(view) ? count : "";
    for (const tick of this.ticks.querySelectorAll("input"))
      tick.checked = view.histograms.includes(tick.value);
  }

  /** @param {Data} data */
  #list(data) {
    const { chart } = this;
    const sorted = (/** @type {Data | null} */ each) => each?.resources.map(({ name }) => name).sort() ?? [];
    const [names, before] = [sorted(data), sorted(this.#listed)];
    this.#listed = data;
    this.critical.hidden = !hasFloats(data);
    this.outline.hidden = !data.groups.length;
    this.resource.hidden = this.histograms.hidden = !names.length;
    if (String(names) === String(before)) return;
    const options = names.map((value) => el("option", "", { value }, value));
    this.resource.replaceChildren(el("option", "", { value: "" }, "All work"), ...options);
    const ticks = names.map((value) => {
      const onchange = () => {
        const others = chart.view.histograms.filter((name) => name !== value);
        chart.change({
          histograms: others.length < chart.view.histograms.length ? others : [...others, value],
        });
      };
      return el("label", "", {}, el("input", "", { type: "checkbox", value, onchange }), value);
    });
    this.ticks.replaceChildren(...ticks);
  }
}
