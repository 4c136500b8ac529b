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

/** An array, from the form in which Plotly also takes one. @param {any} values */
function decoded(values) {
  if (!values?.bdata) return values;
  const text = atob(values.bdata);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return values.dtype === "f4" ? new Float32Array(bytes.buffer) : new Float64Array(bytes.buffer);
}

/**
 * Gives scatter traces new points and text. This is the last step of `Plotly.animate`, which spends
 * four fifths of its time before it, on the defaults and attributes of every trace.
 * @param {any} plot @param {{x?: any, y?: any, text?: any}[]} points @param {number[]} traces
 */
export function moveTraces(plot, points, traces) {
  traces.forEach((index, place) => {
    const trace = plot._fullData[index];
    for (const [name, values] of Object.entries(points[place])) {
      if (values !== undefined) plot.data[index][name] = trace[name] = decoded(values);
    }
    trace._length = Math.min(trace.x.length, trace.y.length);
    plot.calcdata[index] = trace._module.calc(plot, trace);
    Object.assign(plot.calcdata[index][0], { trace, t: {} });
  });
  const [cartesian] = plot._fullLayout._basePlotModules;
  if (traces.length) cartesian.plot(plot, traces, { duration: 0 });
}
