// The S1–S2 plane: what the preset would do with other slopes.

import { ARROWS, View, clamp, label, pointerIn, scale, setAttributes, svg } from "./dom.js";

const LEFT = 24, BOTTOM = 14; // pixels, for the labels
const UNKNOWN = { s1: [-4, -0.5], s2: [-2, 6] };

export class PlaneView extends View {
  #gestures = 0;
  plane = UNKNOWN;

  constructor(element, editor) {
    super(element);
    const move = (s1, s2, gesture) => editor.change({ s1: Number(s1.toFixed(2)), s2: Number(s2.toFixed(2)) }, gesture);
    element.onpointerdown = (down) => {
      const gesture = `plane ${++this.#gestures}`, { width, height } = this;
      element.setPointerCapture(down.pointerId);
      element.onpointermove = (event) => {
        const [x, y] = pointerIn(element, event);
        move(this.X.back(clamp(x, LEFT, width)), this.Y.back(clamp(y, 0, height - BOTTOM)), gesture);
      };
      element.onpointermove(down);
    };
    element.onlostpointercapture = () => (element.onpointermove = null);
    element.onkeydown = (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      const [across, down] = ARROWS[event.key];
      editor.whenSettled(() => move(this.preset.values.s1 + 0.05 * across, this.preset.values.s2 - 0.1 * down));
    };
  }

  draw() {
    if (!this.preset || !this.width) return;
    const { width, height, preset: { values } } = this, base = height - BOTTOM;
    const plane = this.plane.regimes ? this.plane : UNKNOWN, { s1, s2 } = plane;
    const X = (this.X = scale(s1[0], s1.at(-1), LEFT, width)), Y = (this.Y = scale(s2[0], s2.at(-1), base, 0));
    if (this.isOutdated(plane)) this.element.replaceChildren(...this.#ground(plane), svg("circle", { r: 6 }));
    const beyond = values.s1 < s1[0] || values.s1 > s1.at(-1) || values.s2 < s2[0] || values.s2 > s2.at(-1);
    setAttributes(this.element.lastChild, { class: beyond ? "beyond" : "", cx: clamp(X(values.s1), LEFT, width - 5), cy: clamp(Y(values.s2), 5, base) });
  }

  #ground({ s1, s2, regimes }) {
    const { width, height } = this, base = height - BOTTOM, [across, up] = [(width - LEFT) / s1.length, base / s2.length];
    const cells = (regimes ?? []).flatMap((row, j) =>
      row.flatMap((regime, i) => {
        if (regime === row[i - 1]) return [];
        const run = [...row.slice(i), null].findIndex((other) => other !== regime);
        return svg("rect", { class: regime, x: LEFT + i * across, y: base - (j + 1) * up, width: run * across, height: up + 0.5 });
      }),
    );
    return [
      ...(regimes ? cells : [label(width / 2, base / 2, "middle", "Trying other slopes…")]),
      label(LEFT, height - 1, "start", s1[0].toFixed(1)), label((LEFT + width) / 2, height - 1, "middle", "S1"), label(width, height - 1, "end", s1.at(-1).toFixed(1)),
      label(LEFT - 5, 9, "end", s2.at(-1).toFixed(0)), label(LEFT - 5, base / 2 + 4, "end", "S2"), label(LEFT - 5, base, "end", s2[0].toFixed(0)),
    ];
  }
}
