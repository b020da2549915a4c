function addZones(card, zones, withToday) {
  const columns = withToday ? ["seen", "today", "reachable"] : ["seen", "reachable"];
  const headings = columns.map((column) => (column === "reachable" ? "could be seen" : column));
  const scroller = Object.assign(addText(card, "div"), { className: "rows" });
  const rows = addTable(scroller, ["zone", ...headings], "Shares of each zone's area.");
  for (const [index, { name, weight, ground }] of zones.entries()) {
    const title = name || `zone ${index + 1}`;
    if (ground?.total) {
      const [first] = addRow(rows, [title, ...columns.map((column) => shareText(ground[column], ground.total))]).cells;
      addText(first, "small", `${squareMetres(ground.total)}, weight ${weight}`);
    } else {
      addRow(rows, [title, ground ? "has no ground" : "private: not counted"]).cells[1].colSpan = columns.length;
    }
  }
}

function addTargets(card, targets, withToday) {
  const named = targets.map((target, index) => ({ ...target, name: target.name || `target ${index + 1}` }));
  const those = (test) => named.filter(test).map(({ name }) => name);
  const unwatched = those((target) => target.reachable && !target.seen);
  const unreachable = those((target) => !target.reachable);
  addAnswer(
    card,
    `${those((target) => target.seen).length} of ${targets.length}`,
    withToday ? `targets seen, against ${those((target) => target.today).length} today` : "targets seen",
  );
  addNamesDetail(card, "Not seen, though within reach", unwatched);
  addNamesDetail(card, "Out of every camera's reach", unreachable);
}

function fill(card, { answers: { zones, targets }, keepsMoving }) {
  if (zones.length) addZones(card, zones, !keepsMoving);
  if (targets.length) addTargets(card, targets, !keepsMoving);
}

const applies = ({ answers }) => answers.zones.length || answers.targets.length;
addPanel({ id: "answer-zones", heading: "Are the zones and targets seen?", place: "left", order: 7, applies, fill });
