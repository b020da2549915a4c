// Rounds and times. A tour and a run with tracks have a rate, and are told in seconds. Other runs are told in rounds.

class Clock {
  constructor({ rate, stride, lastRound }) {
    this.rate = rate; // rounds a second, or null
    this.stride = stride;
    this.lastRound = lastRound;
  }

  /** The round of an index in the run's coverage. They differ only in a very long run, which is thinned out. */
  roundAt(index) {
    return Math.min(index * this.stride, this.lastRound);
  }

  /** "177 s", or "round 354". */
  moment(round) {
    return this.rate ? seconds(round / this.rate) : `round ${round.toLocaleString("en")}`;
  }
}
