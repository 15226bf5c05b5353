// On the audio thread: plays the engine's blocks, and asks for one more as each is used up.

const LEAST_AHEAD = 0.021, MOST_AHEAD = 0.2, CALM = 1; // seconds
// Once an edit is on its way to the ear, the page draws and more edits may follow, so more is kept ready.
const BUSY_AHEAD = 0.036, BUSY_FOR = 0.4; // seconds
const BLOCK = 256, FADE = 0.985; // frames, and what is left of a step after each

registerProcessor("speaker", class extends AudioWorkletProcessor {
  blocks = [];
  played = 0; // frames of the first block
  asked = 0; // blocks on their way
  ahead = LEAST_AHEAD;
  starved = true;
  busyUntil = 0;
  last = [0, 0]; // each side's sample
  step = [0, 0]; // at the edge of a gap, which fades away so that it does not click

  constructor() {
    super();
    this.port.onmessage = ({ data: line }) => {
      this.line = line;
      line.onmessage = ({ data }) => {
        if (data === "busy") return (this.busyUntil = currentTime + BUSY_FOR);
        this.blocks.push(new Float32Array(data));
        this.asked -= 1;
      };
    };
  }

  process(_, [sides]) {
    // After a gap it waits for a full buffer, and keeps a longer one until things are calm.
    const wasStarved = this.starved;
    this.starved = !this.blocks.length || (wasStarved && this.asked > 0);
    if (this.starved && !wasStarved) this.ahead = Math.min(this.ahead + 0.01, MOST_AHEAD);
    this.ahead = Math.max(this.ahead - (0.005 * sides[0].length) / sampleRate / CALM, LEAST_AHEAD);
    for (let frame = 0; frame < sides[0].length; frame++) {
      for (let side = 0; side < 2; side++) {
        const sample = this.starved ? 0 : this.blocks[0][2 * this.played + side];
        if (!frame && this.starved !== wasStarved) this.step[side] = this.last[side] - sample;
        sides[side][frame] = this.last[side] = sample + this.step[side];
        this.step[side] = Math.abs(this.step[side]) > 1e-6 ? this.step[side] * FADE : 0;
      }
      if (!this.starved && ++this.played === BLOCK) {
        this.blocks.shift();
        this.played = 0;
      }
    }
    const ahead = Math.max(this.ahead, currentTime < this.busyUntil ? BUSY_AHEAD : 0);
    while (this.line && (this.blocks.length + this.asked) * BLOCK < ahead * sampleRate) {
      this.line.postMessage({ type: "more" });
      this.asked += 1;
    }
    return true;
  }
});
