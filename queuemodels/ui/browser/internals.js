// All the browser code that leans on what Plotly or Streamlit does not promise to keep. The only
// other such line is in loader.js. docs/dashboard.md names the test of each item.

/** @param {(isConnected: boolean) => void} onChange */
export function watchConnection(onChange) {
  const attribute = "data-test-connection-state";
  const app = document.querySelector(`[${attribute}]`);
  if (!app) return;
  const report = () => onChange(app.getAttribute(attribute) === "CONNECTED");
  new MutationObserver(report).observe(app, { attributeFilter: [attribute] });
}

/**
 * The values under a pointer, and whether that is between the axes.
 * @param {any} plot @param {PointerEvent} event
 */
export function pointerOnPlot(plot, event) {
  const { xaxis, yaxis } = plot._fullLayout;
  const box = plot.getBoundingClientRect();
  const across = event.clientX - box.x - xaxis._offset;
  const down = event.clientY - box.y - yaxis._offset;
  const isInside = across >= 0 && across <= xaxis._length && down >= 0 && down <= yaxis._length;
  /** @type {number[]} */
  const [x, y] = [xaxis.p2l(across), yaxis.p2l(down)];
  return { x, y, isInside };
}

/**
 * Moves traces without drawing the axes and the legend again, which takes several times as long.
 * @param {any} Plotly @param {HTMLElement} plot @param {object[]} data @param {number[]} traces
 */
export function moveTraces(Plotly, plot, data, traces) {
  const atOnce = {
    mode: "immediate",
    transition: { duration: 0 },
    frame: { duration: 0, redraw: false },
  };
  return Plotly.animate(plot, { data, traces }, atOnce);
}
