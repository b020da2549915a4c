/** "12.0 % more", "3.0 % less" or "The same". */
function changeText({ seen, gain_over_today: gain }) {
  if (gain === null) return seen ? "More" : "The same";
  if (Math.abs(gain) < 0.0005) return "The same";
  return `${perCent(Math.abs(gain))} ${gain > 0 ? "more" : "less"}`;
}

function fill(card, { answers: { ground, weighted, today } }) {
  const onlyTargets = !ground.total && weighted;
  const change = changeText(onlyTargets ? weighted : ground);
  const what = onlyTargets ? "weight of targets" : "ground";
  const sources = [
    today.given && `The site file gives today's aim for ${counted(today.given, "camera")}.`,
    today.fixed && `${counted(today.fixed, "fixed camera")} cannot turn.`,
    today.robots && "Cameras on robots count with their last views on both sides.",
    today.assumed &&
      `For ${counted(today.assumed, "camera")} today's aim is not known. This report assumes the allowed ` +
        "direction nearest to the heading, at the tilt and zoom that see most ground.",
  ];
  addAnswer(
    card,
    change,
    `${what} ${change === "The same" ? "as" : "than"} with today's aims${today.assumed ? ", as assumed" : ""}`,
    !onlyTargets && `That is ${squareMetres(ground.seen)}, against ${squareMetres(ground.today)} today.`,
    !onlyTargets && weighted && `With the site's weights, it is ${changeText(weighted).toLowerCase()}.`,
    sources.filter(Boolean).join(" "),
  );
  addNamesDetail(card, "Today's view shows a private zone, and is not counted", today.private);
  addNamesDetail(card, "Absent at the end", today.absent);
  addNamesDetail(card, "Counted at the end, but not today", today.joined);
}

const applies = (data) => !data.keepsMoving; // one round of a tour says nothing about a gain over today
addPanel({ id: "answer-today", heading: "Is that more than today?", place: "left", order: 6, applies, fill });
