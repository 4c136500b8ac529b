// The charts of a tab, which the explorer redraws from its frames during a drag.

/** @import {Chart} from "./types.js" */
/** @typedef {{title: HTMLElement, preview: Chart | undefined, draw: () => Promise<void>}} Follower */

/** @type {Set<Follower>} */
export const followers = new Set();

/** Each takes the chart with its own title, or else goes back to the page's. @param {Chart[]} charts */
export function showPreviews(charts) {
  const drawings = [...followers].map((follower) => {
    follower.preview = charts.find(({ title }) => title === follower.title.textContent);
    return follower.draw();
  });
  return Promise.all(drawings);
}
