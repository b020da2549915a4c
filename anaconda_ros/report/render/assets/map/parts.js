// Buttons that step through an area that is in several parts.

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
