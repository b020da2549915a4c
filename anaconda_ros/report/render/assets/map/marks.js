// Numbers and letters over the map, which refer to a list beside it.

class Marks {
  constructor(container) {
    this.container = container;
    this.marks = [];
  }

  /** Add a mark at a place. `kind` is a class, such as the name of a colour. */
  add(place, text, kind) {
    const element = Object.assign(addText(this.container, "span", text), { className: `number ${kind}` });
    this.marks.push({ place, element });
  }

  /** The mark at the `highlight` is hidden, since it would cover a small place. */
  place(viewport, highlight) {
    const size = this.marks[0]?.element.offsetWidth;
    const taken = [];
    for (const { place, element } of this.marks) {
      let [left, top] = viewport.toScreen(place);
      // From afar several places coincide, and their marks then stand side by side.
      const inTheWay = (other) => Math.hypot(other.left - left, other.top - top) < size - 1;
      const towardsMiddle = left < viewport.width / 2 ? 1 : -1; // so that none is pushed off the map
      while (taken.some(inTheWay)) left += (towardsMiddle * size) / 2;
      taken.push({ left, top });
      element.style.visibility = place === highlight ? "hidden" : "";
      element.style.left = `${left}px`;
      element.style.top = `${top}px`;
    }
  }
}
