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

const FARTHEST = 1e5; // pixels; a steep line is cut off here, far outside its chart

/** Each point in pixels, or null at a gap. @param {any} plot @param {any} trace */
function pixelsOf(plot, trace) {
  const [xaxis, yaxis] = [trace.xaxis, trace.yaxis].map(
    (id) => plot._fullLayout[id.replace(/^./, "$&axis")],
  );
  const near = (/** @type {number} */ at) => Math.min(Math.max(at, -FARTHEST), FARTHEST);
  return Array.from(trace.x, (x, place) =>
    Number.isFinite(x) && Number.isFinite(trace.y[place])
      ? [near(xaxis.l2p(x)), near(yaxis.l2p(trace.y[place]))]
      : null,
  );
}

/** @param {(number[] | null)[]} pixels */
function pathThrough(pixels) {
  return pixels
    .map((at, i) => (at ? `${pixels[i - 1] ? "L" : "M"}${at[0]},${at[1]}` : ""))
    .join("");
}

/**
 * Moves the elements that Plotly made for a trace, and says whether they were the right ones.
 * @param {any} plot @param {any} trace @param {Element | undefined} group
 */
function moveElements(plot, trace, group) {
  if (!group || (trace.line?.shape ?? "linear") !== "linear") return false;
  const pixels = pixelsOf(plot, trace);
  const points = pixels.flatMap((at, place) => (at ? [{ at, text: trace.text?.[place] }] : []));
  const markers = trace.mode.includes("markers") ? points : [];
  const labels = trace.mode.includes("text") ? points.filter(({ text }) => text) : [];
  const [fills, lines, symbols, texts] = [".js-fill", ".js-line", ".point", "text"].map((name) =>
    group.querySelectorAll(name),
  );
  const hasLine = trace.mode.includes("lines") && trace.line.width > 0;
  const isPlain = labels.every(({ text }) => !/[&<]/.test(text));
  const hasElements = symbols.length === markers.length && texts.length === labels.length;
  if (!isPlain || !hasElements || (hasLine && !lines.length)) return false;
  const path = pathThrough(pixels);
  fills[0]?.setAttribute("d", path);
  if (hasLine) lines.forEach((line, place) => line.setAttribute("d", place ? "" : path));
  markers.forEach(({ at }, place) => symbols[place].setAttribute("transform", `translate(${at})`));
  labels.forEach(({ at: [x, y], text }, place) => {
    texts[place].textContent = text;
    texts[place].setAttribute("x", String(x));
    texts[place].setAttribute("y", String(y));
  });
  return true;
}

/**
 * Gives scatter traces new points and text. `Plotly.animate` would spend nine tenths of its time on
 * their defaults, attributes and styles, none of which change.
 * @param {any} plot @param {{x?: any, y?: any, text?: any}[]} points @param {number[]} traces
 */
export function moveTraces(plot, points, traces) {
  const left = traces.filter((index, place) => {
    const trace = plot._fullData[index];
    for (const [name, values] of Object.entries(points[place])) {
      if (values !== undefined) plot.data[index][name] = trace[name] = decoded(values);
    }
    trace._length = Math.min(trace.x.length, trace.y.length);
    const { node3 } = plot.calcdata[index][0];
    plot.calcdata[index] = trace._module.calc(plot, trace); // which hovering reads
    Object.assign(plot.calcdata[index][0], { trace, t: {}, node3 });
    return !moveElements(plot, trace, node3?.node());
  });
  if (!left.length) return;
  // Given only some traces, Plotly would change their order, and empty any axes that have none.
  const all = plot._fullData.filter((/** @type {any} */ { type }) => type === "scatter");
  const indices = all.map((/** @type {any} */ { index }) => index);
  plot._fullLayout._basePlotModules[0].plot(plot, indices, { duration: 0 });
}
