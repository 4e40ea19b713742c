/** Moving about: panning, zooming, sorting, and the width of the grid. */
/** @import { Chart } from "../chart.js" */
import { drag } from "../dom.js";
import { extent } from "../view.js";

const SPLITTER_STEP = 24;

/** @param {Chart} chart @param {PointerEvent} press @param {() => void} [click] */
export function pan(chart, press, click) {
  const { from, to, pixels } = chart.scene().scale;
  drag(press, { move: (dx) => chart.show([from - dx / pixels, to - dx / pixels]), click });
}

/** The pointer's distance from the left edge of the bars. @param {Chart} chart @param {MouseEvent} event */
export function plotX(chart, event) {
  return event.clientX - chart.frame.axis.getBoundingClientRect().left;
}

/** @param {Chart} chart */
export function watchMoves(chart) {
  const { root, axis, columns, splitter, thumb, track } = chart.frame;
  axis.onpointerdown = (press) => pan(chart, press);
  root.addEventListener(
    "wheel",
    (event) => {
      const { scale } = chart.scene();
      const sideways = event.shiftKey
        ? event.deltaX || event.deltaY
        : Math.abs(event.deltaX) > Math.abs(event.deltaY)
          ? event.deltaX
          : 0;
      const isOnAxis = event.target instanceof Node && axis.contains(event.target);
      if (sideways) chart.show([scale.at(sideways), scale.at(scale.width + sideways)]);
      else if (event.ctrlKey || event.metaKey || isOnAxis)
        chart.zoom(Math.exp(-event.deltaY / 300), scale.at(Math.max(plotX(chart, event), 0)));
      else return;
      event.preventDefault();
    },
    { passive: false },
  );
  thumb.onpointerdown = (press) => {
    const [[from, to], [first, last]] = [chart.view.range, extent(chart.data)];
    const perPixel = (Math.max(to, last) - Math.min(from, first)) / track.clientWidth;
    drag(press, { move: (dx) => chart.show([from + dx * perPixel, to + dx * perPixel]) });
  };
  columns.onclick = ({ target }) => {
    const column = target instanceof HTMLElement && target.dataset.column;
    const { sort } = chart.view;
    const sign = sort && sort.column === column ? sort.sign : 0;
    if (column) chart.change({ sort: sign < 0 ? null : { column, sign: sign ? -1 : 1 } });
  };
  splitter.onpointerdown = (press) => {
    const { gridWidth } = chart.scene();
    drag(press, { move: (dx) => chart.change({ gridWidth: gridWidth + dx }) });
  };
  splitter.ondblclick = () => chart.change({ gridWidth: null });
  splitter.onkeydown = ({ key }) => {
    const sign = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (sign) chart.change({ gridWidth: chart.scene().gridWidth + sign * SPLITTER_STEP });
  };
}
