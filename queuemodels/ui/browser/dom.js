// Making elements. Text is only ever set as text, never as HTML.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Record<string, unknown>} properties
 * @param {(Node | string)[]} children
 */
export function element(tag, className = "", properties = {}, children = []) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @param {HTMLElement} target @param {string} text */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * Makes these the children, moving none that is in place, so that it keeps the focus or the drag.
 * @param {HTMLElement} parent @param {HTMLElement[]} children
 */
export function setChildren(parent, children) {
  for (const old of [...parent.children]) {
    if (!children.includes(/** @type {HTMLElement} */ (old))) old.remove();
  }
  children.forEach((child, place) => {
    if (parent.children[place] !== child)
      parent.insertBefore(child, parent.children[place] ?? null);
  });
}
