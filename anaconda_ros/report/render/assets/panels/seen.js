function fill(card, { answers: { ground, weighted, targets, subject_height: subjectHeight } }) {
  if (!ground.total) {
    const seen = targets.filter((target) => target.seen).length;
    return addAnswer(card, `${seen} of ${counted(targets.length, "target")}`, "in view.", "No ground counts here.");
  }
  const byWeight =
    weighted?.reachable && `With the site's weights, it is ${perCent(weighted.share_of_reachable)} of what could be seen.`;
  if (!ground.reachable) return addAnswer(card, "None:", "no camera can see any ground that counts.", byWeight);
  addAnswer(
    card,
    perCent(ground.share_of_reachable),
    "of the ground that any camera could see",
    `That is ${squareMetres(ground.seen)} of ${squareMetres(ground.reachable)}. ` +
      "A camera looks one way at a time, so 100\u00a0% may not be possible.",
    byWeight,
    `The whole site has ${squareMetres(ground.total)} to cover. Of that, ${perCent(ground.share_of_total)} is seen, and ` +
      `${shareText(ground.total - ground.reachable, ground.total)} is out of every camera's reach.`,
    `Ground counts as seen if ${subjectHeight ? `the point ${subjectHeight} m above it` : "the ground itself"} is in view.`,
  );
}

addPanel({ id: "answer-seen", heading: "How much is seen?", place: "left", order: 1, fill });
