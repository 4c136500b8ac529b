// Draws a Plotly figure in place. Streamlit's own chart is rebuilt whenever its data change,
// which is slower and loses the zoom and the 3D camera.

function loadPlotly(path) {
  window.qmPlotly ??= new Promise((resolve, reject) => {
    // Streamlit's own script shows where the app is mounted, behind any proxy.
    const own = document.querySelector('script[src*="static/js/"]').src;
    const script = document.createElement("script");
    script.src = new URL(`../../${path}`, own);
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => { window.qmPlotly = undefined; reject(); };
    document.head.append(script);
  });
  return window.qmPlotly;
}

function reportClicks(plot) {
  const send = (point) => point && plot.pick?.({ x: point.x, y: point.y });
  // In 3D, Plotly reports a click at the start of every drag, so a still pointer is checked here.
  let hovered, pressed;
  plot.on("plotly_click", (event) => plot.layout.scene || send(event.points[0]));
  plot.on("plotly_hover", (event) => { hovered = event.points[0]; });
  plot.on("plotly_unhover", () => { hovered = undefined; });
  plot.addEventListener("pointerdown", (event) => { pressed = { event, hovered }; }, true);
  plot.addEventListener("pointerup", (event) => {
    if (!plot.layout.scene || !pressed || event.target.tagName !== "CANVAS") return;
    const moved = Math.hypot(event.x - pressed.event.x, event.y - pressed.event.y);
    if (moved < 4) send(hovered ?? pressed.hovered);
  }, true);
}

function mount(parent) {
  const title = Object.assign(document.createElement("div"), { className: "qm-chart-title" });
  const plot = Object.assign(document.createElement("div"), { className: "qm-chart", role: "figure" });
  parent.append(title, plot);
  new ResizeObserver(() => {
    const isStale = plot._fullLayout && Math.abs(plot._fullLayout.width - plot.clientWidth) > 1;
    if (isStale && plot.clientWidth) window.Plotly.Plots.resize(plot);
  }).observe(plot);
  return plot;
}

async function draw(plot, data) {
  const Plotly = await loadPlotly(data.script);
  if (plot.wanted !== data) return;
  const figure = JSON.parse(data.figure);
  const { color, fontFamily } = getComputedStyle(plot);
  Object.assign(figure.layout.font, { color, family: fontFamily });
  const isNew = !plot.layout;
  await Plotly.react(plot, figure.data, figure.layout, data.config);
  if (isNew) reportClicks(plot);
  plot.dispatchEvent(new CustomEvent("qm-drawn", { bubbles: true }));
}

export default function ({ parentElement, data, setTriggerValue }) {
  const plot = parentElement.querySelector(".qm-chart") ?? mount(parentElement);
  plot.previousElementSibling.textContent = plot.ariaLabel = data.title;
  plot.style.minHeight = `${data.height}px`;
  plot.pick = data.clickable ? (point) => setTriggerValue("point", point) : undefined;
  if (plot.wanted?.figure !== data.figure) {
    plot.wanted = data;
    draw(plot, data).catch(() => {
      plot.wanted = undefined;
      plot.previousElementSibling.textContent = "The chart could not be drawn. Reload the page.";
    });
  }
  // Browsers allow only a few WebGL contexts, so a chart that has left the page gives its back.
  return () => setTimeout(() => plot.isConnected || window.Plotly?.purge(plot), 1000);
}
