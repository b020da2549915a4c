const SAME_SHARE = 0.0005; // a smaller difference does not show

/** What the run's coverage is a share of. A user's own objective may count something else than ground. */
function coverageMeaning(coverage, { ground, weighted }) {
  const isShareOfSite = Math.abs(coverage - (weighted ?? ground).share_of_total) < 4 * SAME_SHARE;
  if (!isShareOfSite) return "is the run's own score of coverage";
  return weighted ? "of the site is covered, with its weights" : "of the site is covered";
}

/** Add the same views counted in other ways, each with what it is a share of. */
function addOtherShares(card, coverage, { ground, weighted }) {
  const others = [
    [ground.share_of_total, `of all ${squareMetres(ground.total)}${weighted ? ", without weights" : ""}`],
    [ground.share_of_reachable, `of the ${squareMetres(ground.reachable)} within reach${weighted ? ", without weights" : ""}`],
    [weighted?.share_of_reachable ?? null, "of what is within reach, with weights"],
  ];
  const shown = [coverage];
  const list = Object.assign(document.createElement("ul"), { className: "shares" });
  for (const [share, meaning] of others) {
    if (share === null || shown.some((other) => Math.abs(other - share) < SAME_SHARE)) continue;
    shown.push(share);
    const entry = addText(list, "li");
    addText(entry, "b", perCent(share));
    addText(entry, "span", meaning);
  }
  addDetail(card, `The cameras see ${squareMetres(ground.seen)}.${list.children.length ? " Counted in other ways, that is:" : ""}`);
  card.append(list);
}

function reachText({ total, reachable }, robotsMove) {
  if (robotsMove) return "The robots' routes are not known, so all the ground is assumed to be within reach.";
  const outOfReach = total - reachable > 0.005 ? `The other ${squareMetres(total - reachable)} cannot be seen. ` : "";
  return (
    `Ground is within reach if some camera could turn to it. ${outOfReach}` +
    "A camera looks one way at a time, so some ground within reach may always be left."
  );
}

function fill(card, { answers, coverage: coverages, robotsMove }) {
  const { ground, targets, subject_height: subjectHeight } = answers;
  const coverage = coverages.at(-1);
  if (coverage === undefined) return addAnswer(card, "Not known:", "no round was completed.");
  if (!ground.total) {
    const seen = targets.filter((target) => target.seen).length;
    const inView = `${seen} of ${counted(targets.length, "target")} in view. No ground counts here.`;
    return addAnswer(card, perCent(coverage), "of the targets' weight is covered", inView);
  }
  addAnswer(card, perCent(coverage), coverageMeaning(coverage, answers));
  if (!ground.reachable) return addDetail(card, "No camera can see any ground that counts.");
  addOtherShares(card, coverage, answers);
  addDetail(card, reachText(ground, robotsMove));
  if (subjectHeight) addDetail(card, `Ground counts as seen if the point ${subjectHeight} m above it is in view.`);
}

addPanel({ id: "answer-seen", heading: "How much is seen?", place: "left", order: 5, fill });
