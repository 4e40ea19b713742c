/** The chart in Streamlit. Each is kept by its key, so a rerun or a visit to another page loses nothing. */
/** @import { Live } from "./types.js" */
import { Chart } from "./chart.js";

/** @type {Map<string, {chart: Chart, json: string}>} */
const kept = new Map();

/**
 * @param {{
 *   data: {key: string, json: string, live: Live, selected?: string | null},
 *   parentElement: HTMLElement,
 *   setTriggerValue: (name: string, value: unknown) => void,
 * }} component
 */
export function mount({ data: { key, json, live, selected }, parentElement, setTriggerValue }) {
  const before = kept.get(key);
  const data = before?.json === json ? before.chart.data : JSON.parse(json);
  const chart = before?.chart ?? new Chart(data);
  kept.set(key, { chart, json });
  let timer = 0;
  /** Holding an arrow key down asks the server once. @param {string | null} id */
  const select = (id) => {
    clearTimeout(timer);
    timer = setTimeout(() => setTriggerValue("select", { id }), 80);
  };
  chart.host = { edit: (edit) => setTriggerValue("edit", edit), select: live.whys && select };
  if (chart.frame.root.parentElement !== parentElement) {
    parentElement.append(chart.frame.root);
    // What stands above the chart may grow or shrink with no rerun.
    const page = parentElement.closest('[data-testid="stMainBlockContainer"]');
    if (page && live.fill) chart.watchSize(page);
  }
  chart.update(data, live);
  const own = chart.view.selected?.startsWith("a") ? chart.view.selected.slice(1) : null;
  if (own !== (selected ?? null)) chart.host.select?.(own);
}
