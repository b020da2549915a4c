function fill(card, { following: { seen, present } }) {
  if (!present) return addAnswer(card, "None:", "no target was there in these rounds.");
  addAnswer(
    card,
    perCent(seen / present),
    "of the moving targets were in view",
    `That is ${quantity(seen)} of ${quantity(present)}, counting each target once in every round in which it is ` +
      "present. Targets in a private zone are neither counted nor shown.",
  );
}

const applies = (data) => data.following !== null;
addPanel({ id: "answer-following", heading: "How many were followed?", place: "scores", order: 1, applies, fill });
