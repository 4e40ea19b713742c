/** The chart in the offline report. On paper it is laid out again, page by page, each with its axis. */
/** @import { Data, Live, Scene } from "./types.js" */
import { Chart } from "./chart.js";
import { el, place } from "./dom.js";
import { axis } from "./draw/axis.js";
import { barLabels, drawBars } from "./draw/bars.js";
import { gridHead, gridRows } from "./draw/grid.js";
import { drawHistograms, laneSummary, lanesOf, levelHandles, resourcesInUse } from "./draw/histograms.js";
import { legend } from "./draw/legend.js";
import { ROW_HEIGHT, plotly } from "./draw/plot.js";
import { isFiltered } from "./outline.js";

// These fit both A4 and Letter, lying down, with the margins of the report's style sheet.
const PAGE_WIDTH = 1180;
const PAGE_ROWS = 32;
const FIRST_PAGE_ROWS = 27;
const LANE_HEIGHT = 90;
const PAGE_LANES = 8;

function start() {
  const [screen, paper, content] = ["gantt", "paper", "chart-data"].map(
    (id) => /** @type {HTMLElement} */ (document.getElementById(id)),
  );
  /** @type {{data: Data, live: Live}} */
  const { data, live } = JSON.parse(content.textContent);
  const chart = new Chart(data);
  screen.append(chart.frame.root);
  chart.update(data, live);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => chart.redraw());
  addEventListener("beforeprint", () => printPages(paper, chart));
  addEventListener("afterprint", () => clear(paper));
}

/** @param {HTMLElement} paper */
function clear(paper) {
  for (const plot of paper.querySelectorAll(".cg-plot")) plotly().purge(/** @type {HTMLElement} */ (plot));
  paper.replaceChildren();
}

/** Prints the rows and the stretch of time that are chosen on screen. @param {HTMLElement} paper @param {Chart} chart */
function printPages(paper, chart) {
  const onScreen = chart.scene(PAGE_WIDTH);
  /** @type {Scene} */
  const scene = {
    ...onScreen,
    view: { ...onScreen.view, selected: null },
    selected: -1,
    chain: new Set(),
    ink: "#222222",
  };
  const { data, lines, view } = scene;
  const [key, used] = [legend(data), resourcesInUse(data)];
  clear(paper);
  /** @param {(Node | string)[]} columns @param {HTMLElement} content @param {string} caption */
  const page = (columns, content, caption) => {
    const head = el(
      "div",
      "head",
      {},
      el("div", "columns", {}, ...columns),
      el("div", "axis", {}, ...axis(scene)),
    );
    const foot = el(
      "div",
      "page-foot",
      {},
      key.cloneNode(true),
      el("span", "hint", {}, [data.name, caption].filter(Boolean).join(" · ")),
    );
    const sheet = el("div", "chart page", {}, head, content, foot);
    for (const [name, colour] of Object.entries(data.colours))
      sheet.style.setProperty(`--cg-${name}`, colour);
    paper.append(
      place(sheet, { "--cg-grid": scene.gridWidth, "--cg-plot": scene.scale.width, width: PAGE_WIDTH + 2 }),
    );
  };
  for (let first = 0, last = 0; last < lines.length; first = last) {
    last = Math.min(first + (first ? PAGE_ROWS : FIRST_PAGE_ROWS), lines.length);
    const bars = el("div", "plot");
    const parts = [
      el("div", "grid", {}, ...gridRows(scene, first, last)),
      bars,
      el("div", "labels", {}, ...barLabels(scene, first, last)),
    ];
    const caption = `rows ${first + 1} to ${last} of ${lines.length}${isFiltered(view) ? ", filtered" : ""}`;
    page(gridHead(scene), el("div", "sheet", {}, ...parts), caption);
    drawBars(bars, scene, first, last, (last - first) * ROW_HEIGHT);
  }
  for (let first = 0; first < used.length; first += PAGE_LANES) {
    const lanes = lanesOf(
      scene,
      used.slice(first, first + PAGE_LANES).map(({ name }) => name),
      LANE_HEIGHT,
    );
    const names = lanes.map((lane) => {
      const { level, peak } = laneSummary(lane);
      const title = el(
        "span",
        "lane-title",
        {},
        el("b", "", {}, lane.resource.name),
        el("small", "", {}, peak),
      );
      return place(el("div", "lane", {}, title, lane.resource.levels.length ? `level ${level}` : level), {
        height: LANE_HEIGHT,
      });
    });
    const plot = el("div", "plot");
    const area = el(
      "div",
      "lane-area",
      {},
      plot,
      el("div", "labels", {}, ...lanes.flatMap((lane) => levelHandles(scene, lane))),
    );
    page(
      [el("span", "cell name", {}, "Resource")],
      el("div", "lanes", {}, el("div", "lane-names", {}, ...names), area),
      "use of resources",
    );
    drawHistograms(plot, scene, lanes);
  }
}

start();
