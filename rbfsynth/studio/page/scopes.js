// What the last played note looks like: the verdict and the waveform.

import { byId, path, scale } from "./dom.js";

const NAMES = { silent: "Silent:", steady: "Steady", "period-doubled": "Growling", chaotic: "Chaotic", decaying: "Decaying" };

export function showLook(look) {
  showVerdict(look);
  drawWave(byId("wave"), look);
}

function showVerdict({ stability, verdict, oscillates, threshold, note, pitch, cents }) {
  const short = stability === "silent" && !oscillates && threshold && verdict.includes("s1 is");
  byId("verdict").className = stability;
  byId("regime").textContent = NAMES[stability];
  byId("reason").textContent = short ? `S1 must be below ${threshold.toFixed(2)}` : verdict;
  const facts = [note, pitch && `${pitch.toFixed(2)} Hz`, cents !== null && `${Number(cents.toFixed(1)) + 0} cents`];
  byId("pitch").textContent = facts.filter(Boolean).join(" · ");
}

function drawWave(element, { wave }) {
  const { width, height } = element.getBoundingClientRect(), top = Math.max(0.02, ...wave.map(Math.abs));
  const X = scale(0, wave.length - 1, 0, width), Y = scale(-top, top, height - 2, 2);
  element.replaceChildren(
    path("axis", [[0, Y(0)], [width, Y(0)]]),
    path("trace", wave.map((sample, index) => [X(index), Y(sample)])),
  );
}
