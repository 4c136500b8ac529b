// A control is rebuilt when its range or value comes from elsewhere, and would lose the keyboard.
window.qmKeepsFocus ??= (() => {
  let last;
  document.addEventListener("focusin", (event) => { last = event.target; });
  document.addEventListener("pointerdown", () => { last = undefined; }, true);
  return setInterval(() => {
    if (!last?.ariaLabel || last.isConnected || document.activeElement !== document.body) return;
    const isSame = (other) => other.ariaLabel === last.ariaLabel && other.type === last.type;
    [...document.querySelectorAll("input")].find(isSame)?.focus({ preventScroll: true });
  }, 100);
})();
