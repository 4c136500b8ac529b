// Streamlit runs this for every component. It hands over to the module that the data names.

/** @param {import("./types.js").Mount<any>} mount */
export default async function (mount) {
  // Streamlit's own script shows where the app is served from, behind any proxy.
  const own = /** @type {HTMLScriptElement} */ (
    document.querySelector('script[src*="static/js/"]')
  );
  const address = (/** @type {string} */ path) => new URL(`../../${path}`, own.src).href;
  // Plotly is by far the largest file, so it is fetched alongside the modules, not after them.
  const href = address(mount.data.plotly);
  if (
    mount.data.module.endsWith("/explorer.js") &&
    !document.querySelector(`link[href="${href}"]`)
  ) {
    const hint = { rel: "preload", as: "script", href };
    document.head.append(Object.assign(document.createElement("link"), hint));
  }
  const module = await import(address(mount.data.module));
  return module.default({ ...mount, plotlyAddress: href });
}
