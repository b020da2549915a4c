// The kept rounds, with the slider and the Play button that go through them. packer.py describes the data.

const REPLAY_MS = 12000; // for the whole replay, as far as the two limits below allow
const LEAST_FRAME_MS = 60;
const MOST_FRAME_MS = 400;

class Replay {
  /** `onRound` takes the round to show, as `unpack` returns it. */
  constructor(data, clock, onRound) {
    this.data = data;
    this.onRound = onRound;
    this.rounds = data.frames.map(([index]) => clock.roundAt(index)); // of each frame
    this.last = data.frames.length - 1;
    this.timer = null;

    const slider = $("slider");
    slider.max = this.last;
    slider.hidden = $("play").hidden = this.last === 0;
    slider.oninput = () => this.goTo(slider.valueAsNumber);
    $("play").onclick = () => {
      if (this.timer) this.pause();
      else this.playFrom((slider.valueAsNumber + 1) % (this.last + 1)); // from the start, if it is at the end
    };
  }

  /** A frame's round, as `SiteMap.show` takes it. `index` is its place in the run's coverage. */
  unpack(frame) {
    const { data } = this;
    const [index, packedViews] = data.frames[frame];
    const views = new Map();
    const targets = new Set();
    for (const [viewIndex, ...heard] of packedViews) {
      const [camera, x, y, outlineIndex, targetsSeen, action, ...aim] = data.views[viewIndex];
      const [pan, tilt, zoom, preset, bearing, point, ranges] = aim;
      views.set(camera, { camera, x, y, outlineIndex, action, pan, tilt, zoom, preset, bearing, point, ranges, heard });
      for (const target of targetsSeen) targets.add(target);
    }
    const movingTargets = this.movingTargets(frame);
    return { frame, index, number: this.rounds[frame], isLast: frame === this.last, views, targets, movingTargets };
  }

  movingTargets(frame) {
    const { following, corner, unit } = this.data;
    const packed = following?.targets[frame] ?? [];
    const targets = [];
    for (let n = 0; n < packed.length; n += 4) {
      const [id, east, north, seen] = packed.slice(n, n + 4);
      targets.push({ id: following.ids[id], x: corner[0] + east * unit, y: corner[1] + north * unit, seen: seen === 1 });
    }
    return targets;
  }

  goTo(frame) {
    this.pause();
    this.show(frame);
  }

  /** The frame that is nearest to a round. One from `first` to `last` is preferred, if there is any. */
  frameNear(round, first = -Infinity, last = Infinity) {
    const all = [...this.rounds.keys()];
    const preferred = all.filter((frame) => first <= this.rounds[frame] && this.rounds[frame] <= last);
    const distance = (frame) => Math.abs(this.rounds[frame] - round);
    return (preferred.length ? preferred : all).reduce((one, other) => (distance(other) < distance(one) ? other : one));
  }

  show(frame) {
    $("slider").value = frame;
    this.onRound(this.unpack(frame));
  }

  pause() {
    clearTimeout(this.timer);
    this.timer = null;
    $("play").textContent = "Play";
  }

  playFrom(frame) {
    this.show(frame);
    if (frame === this.last) return this.pause();
    $("play").textContent = "Pause";
    const wait = clamp(REPLAY_MS / (this.last + 1), LEAST_FRAME_MS, MOST_FRAME_MS);
    this.timer = setTimeout(() => this.playFrom(frame + 1), wait);
  }
}
