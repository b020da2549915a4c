// A tour's heat map: the views that cameras have left, painted from the oldest to the newest in the colour of their age.

const HEAT = ["#fff3c4", "#fbc45c", "#e8742c", "#b02a30", "#4d0f2e"]; // from just seen to the longest wait

class HeatMap {
  /** `longest` is the age at the dark end of the scale, in rounds. */
  constructor({ visits, longest }) {
    this.visits = visits;
    this.longest = Math.max(1, longest);
  }

  /** [view's index, colour] for each view that had been left by that round, the oldest first. */
  layers(round) {
    const lastSeen = new Map(); // which keeps the order of insertion
    for (const [view, lastRound] of this.visits) {
      if (lastRound >= round) break;
      lastSeen.delete(view);
      lastSeen.set(view, lastRound);
    }
    return [...lastSeen].map(([view, lastRound]) => [view, this.colour(round - lastRound)]);
  }

  colour(age) {
    const place = clamp(age / this.longest, 0, 1) * (HEAT.length - 1);
    const step = Math.min(Math.floor(place), HEAT.length - 2);
    const channel = (colour, n) => parseInt(colour.slice(1 + 2 * n, 3 + 2 * n), 16);
    const mixed = (n) => channel(HEAT[step], n) + (place - step) * (channel(HEAT[step + 1], n) - channel(HEAT[step], n));
    return `rgb(${[0, 1, 2].map((n) => Math.round(mixed(n)))})`;
  }
}
