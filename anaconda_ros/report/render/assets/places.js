// Ways to find a place on the map: the blind spots' numbers, and steps through an area that is in several parts.

/** The blind spots' numbers, placed over the map. They apply to the last round only. */
class SpotNumbers {
  constructor(spots) {
    this.spots = spots;
    this.marks = spots.map(({ number, reachable }) => {
      const mark = addText($("marks"), "span", number);
      mark.className = `number ${reachable ? "unwatched" : "unreachable"}`;
      return mark;
    });
  }

  place(viewport) {
    const size = this.marks[0]?.offsetWidth;
    const taken = [];
    for (const [index, mark] of this.marks.entries()) {
      let [left, top] = viewport.toScreen(this.spots[index]);
      // From afar several spots are in one place, and their numbers then stand side by side.
      const inTheWay = (other) => Math.hypot(other.left - left, other.top - top) < size - 1;
      while (taken.some(inTheWay)) left += size / 2;
      taken.push({ left, top });
      mark.style.left = `${left}px`;
      mark.style.top = `${top}px`;
    }
  }
}

/** `parts` are boxes, as [west, south, east, north]. */
function setUpParts(parts, viewport) {
  $("parts").hidden = parts.length < 2;
  $("part").textContent = `${parts.length} separate parts`;
  let shown = null;
  const goTo = (index) => {
    shown = (index + parts.length) % parts.length;
    const [west, south, east, north] = parts[shown];
    viewport.frame({ west, south, east, north });
    $("part").textContent = `part ${shown + 1} of ${parts.length}`;
  };
  $("next-part").onclick = () => goTo(shown === null ? 0 : shown + 1);
  $("previous-part").onclick = () => goTo(shown === null ? -1 : shown - 1);
}
