/**
 * The script that Streamlit runs for the component. It has no address of its own to import from, so the
 * data names the folders in which the server offers Plotly and the chart.
 * @param {Parameters<typeof import("./dashboard.js").mount>[0] & {data: {plotly: string, scripts: string}}} component
 */
export default async function (component) {
  const base = new URL(".", location.href);
  const [dashboard] = await Promise.all([
    import(new URL(component.data.scripts, base).href),
    "Plotly" in window || import(new URL(component.data.plotly, base).href),
  ]);
  if (component.data.json) dashboard.mount(component);
}
