// The page's line to the Python engine, and the speaker at its end.

import { address } from "./api.js";

/** Resolves once the socket is open. `onMessage` gets all that is not sound. */
export async function connect(onMessage) {
  const context = new AudioContext({ latencyHint: "interactive", sampleRate: 48000 });
  await context.audioWorklet.addModule(address("/speaker.js"));
  const speaker = new AudioWorkletNode(context, "speaker", { outputChannelCount: [2] });
  const analyser = new AnalyserNode(context, { fftSize: 2048 });
  speaker.connect(analyser).connect(context.destination);

  const relay = new Worker(address("/relay.js"));
  const { port1, port2 } = new MessageChannel();
  const url = `ws://${location.host}${address("/api/socket")}&rate=${context.sampleRate}`;
  speaker.port.postMessage(port1, [port1]);
  relay.postMessage({ url, speaker: port2 }, [port2]);
  await new Promise((opened) => {
    relay.onmessage = ({ data }) => (data.type === "open" ? opened() : onMessage(data));
  });

  const samples = new Float32Array(analyser.fftSize);
  let playing = null;
  return {
    /** An audio file, in place of the last. null only stops that. */
    async playFile(data) {
      const buffer = data && (await context.decodeAudioData(data));
      playing?.stop();
      playing = buffer && new AudioBufferSourceNode(context, { buffer });
      playing?.connect(analyser);
      playing?.start();
      context.resume();
    },
    send: (message) => relay.postMessage(message),
    midi(...data) {
      context.resume(); // browsers stay mute until the user acts
      relay.postMessage({ type: "midi", data });
    },
    peak() {
      analyser.getFloatTimeDomainData(samples);
      return samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0);
    },
  };
}
