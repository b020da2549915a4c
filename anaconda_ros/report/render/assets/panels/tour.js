function fill(card, { tour: { meanAge, longest, inView, firstRound, rate, zones } }) {
  const seconds = (time) => `${quantity(time)}\u00a0s`;
  addAnswer(
    card,
    `${quantity(meanAge)}\u00a0rounds`,
    "since ground was last seen, on average",
    `The longest wait was ${counted(longest, "round")}. At ${quantity(rate)} Hz, the average is ` +
      `${seconds(meanAge / rate)} and the longest ${seconds(longest / rate)}. ${perCent(inView)} was in view at a time.`,
    ...zones.map(([name, limit, wait]) => `${name} waited at most ${seconds(wait)}; its limit is ${seconds(limit)}.`),
    `These figures are weighted. They cover the ground that some camera can see, from round ${firstRound} on.`,
  );
}

const applies = (data) => data.tour?.isScore;
addPanel({ id: "answer-tour", heading: "How long does ground go unseen?", place: "scores", order: 2, applies, fill });
