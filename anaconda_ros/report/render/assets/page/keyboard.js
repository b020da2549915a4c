// Long lists take one tab stop, so that Tab gets past them. The arrow keys move within them.

/** The items are those in `list` that match the selector. The caller gives one the tabIndex 0, and the rest -1. */
function useArrowKeys(list, selector) {
  list.addEventListener("focusin", ({ target }) => {
    if (!target.matches(selector)) return;
    for (const item of list.querySelectorAll(`${selector}[tabindex="0"]`)) item.tabIndex = -1;
    target.tabIndex = 0;
  });
  list.addEventListener("keydown", (event) => {
    if (!event.target.matches(selector)) return;
    const items = [...list.querySelectorAll(selector)].filter((item) => !item.closest("[hidden]"));
    const here = items.indexOf(event.target);
    const next = { ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: items.length - 1 }[event.key];
    if (next === undefined) return;
    event.preventDefault(); // or the page would scroll too
    items[next]?.focus();
  });
}
