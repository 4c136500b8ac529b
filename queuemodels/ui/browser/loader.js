// Streamlit runs this for every component. It hands over to the module that the data names.

/** @param {import("./types.js").Mount<any>} mount */
export default async function (mount) {
  // Streamlit's own script shows where the app is served from, behind any proxy.
  const own = /** @type {HTMLScriptElement} */ (
    document.querySelector('script[src*="static/js/"]')
  );
  const address = (/** @type {string} */ path) => new URL(`../../${path}`, own.src).href;
  const module = await import(address(mount.data.module));
  return module.default({ ...mount, plotlyAddress: address(mount.data.plotly) });
}
