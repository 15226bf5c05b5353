// The map, with handles for its points and slopes.

import { ARROWS, clamp, path, pointerIn, scale, svg } from "./dom.js";

const ARM = 62, MARGIN = 18, KEY_STEP = 3; // pixels

export class MapView {
  #picture = svg("g");
  #knobs = new Map(); // kept between drawings, so that focus and drags last
  #gestures = 0;
  #dragging = false;

  constructor(element, limits, onChange) {
    Object.assign(this, { element, limits, onChange });
    element.append(this.#picture);
    new ResizeObserver(() => this.draw()).observe(element);
  }

  show(news) {
    Object.assign(this, news);
    this.draw();
  }

  draw() {
    if (!this.preset) return;
    if (!this.#dragging) this.#fitAxes();
    const { x, y, output } = this.preset, { X, Y } = this, { width, height } = this.element.getBoundingClientRect();
    const parts = [path("axis", [[0, Y(0)], [width, Y(0)]]), path("axis", [[X(0), 0], [X(0), height]])];
    parts.push(svg("text", { x: width, y: Y(0) - 5, "text-anchor": "end" }, "in"), svg("text", { x: X(0) + 6, y: 10 }, "out"));
    if (this.look?.oscillates) {
      const [low, high] = this.look.sweep.map(X);
      parts.unshift(svg("rect", { class: "sweep", x: low, width: high - low, y: 0, height }));
      parts.push(svg("text", { x: Math.max(low, 0) + 5, y: height - 6 }, "the note sweeps this range"));
    }
    if (this.look?.threshold && !this.preset.decays) {
      const ends = [-2.4, 2.4].map((arms) => this.#along(0, this.#valueAt(0), this.look.threshold, arms));
      parts.push(path("threshold", ends));
    }
    if (output) {
      const G = scale(Math.min(...output), Math.max(...output), 0.75 * height, 0.25 * height);
      parts.push(path("output", x.map((at, index) => [X(at), G(output[index])])));
      parts.push(svg("text", { x: X(x.at(-1)), y: G(output.at(-1)) - 5, "text-anchor": "end" }, "output map"));
    }
    parts.push(path("curve", x.map((at, index) => [X(at), Y(y[index])])));
    const handles = this.#handles();
    parts.push(...handles.filter((handle) => handle.tail).map((handle) => path("tangent", [handle.tail, handle.at])));
    this.#picture.replaceChildren(...parts);
    this.#place(handles);
  }

  #fitAxes() {
    const { x, y } = this.preset, { width, height } = this.element.getBoundingClientRect();
    const [left, right] = [Math.min(x[0], 0), Math.max(x.at(-1), 0)], [low, high] = [Math.min(...y), Math.max(...y)];
    const room = 0.2 * (high - low || 1);
    this.X = scale(left, right, MARGIN, width - MARGIN);
    this.Y = scale(low - room, high + room, height - MARGIN, MARGIN);
    this.digits = clamp(2 - Math.floor(Math.log10((right - left) / 2)), 0, 14);
  }

  #valueAt(at) {
    const { x, y } = this.preset, place = clamp(((at - x[0]) / (x.at(-1) - x[0])) * (x.length - 1), 0, x.length - 1.001);
    const below = Math.floor(place);
    return y[below] + (place - below) * (y[below + 1] - y[below]);
  }

  #along(x, y, slope, arms) {
    const [across, down] = [this.X(x + 1) - this.X(x), this.Y(y + slope) - this.Y(y)];
    const length = (arms * ARM) / Math.hypot(across, down);
    return [this.X(x) + across * length, this.Y(y) + down * length];
  }

  #handles() {
    const { fixed_points: fixed, points, values } = this.preset;
    const [lastX, lastY] = fixed.reduce((a, b) => (b[0] > a[0] ? b : a));
    const handles = [
      this.#slope("s1", "S1", 0, this.#valueAt(0), values.s1, 1.5, (s1) => ({ s1 })),
      this.#slope("s2", "S2", lastX, lastY, values.s2, 0.8, (s2) => ({ s2 })),
    ];
    fixed.forEach(([x, y], index) => (x || y) && handles.push(this.#point("fixed_points", fixed, index)));
    points.forEach(([x, y, slope], index) => {
      const withSlope = (value) => ({ points: points.with(index, points[index].with(2, value)) });
      if (y !== null) handles.push(this.#point("points", points, index));
      if (slope != null) handles.push(this.#slope(`slope${index}`, "Slope", x, y ?? this.#valueAt(x), slope, 0.5, withSlope));
    });
    return handles;
  }

  #slope(id, name, x, y, slope, arms, changes) {
    const { minimum, maximum } = this.limits[id] ?? this.limits.s1;
    const set = (value) => changes(Number(clamp(value, minimum, maximum).toFixed(2)));
    return {
      id, name, value: slope, text: `${name} ${slope.toFixed(2)}`,
      at: this.#along(x, y, slope, arms), tail: this.#along(x, y, slope, -arms),
      moved: ([px, py]) => set((this.Y.back(py) - y) / (this.X.back(Math.max(px, this.X(x) + 1)) - x)),
      stepped: ([across, down]) => set(slope + 0.05 * (across - down)),
    };
  }

  // A point's mirror image moves with it, unless Shift is down.
  #point(list, rows, index) {
    const [x, y] = rows[index], at = [this.X(x), this.Y(y)], round = (value) => Number(value.toFixed(this.digits));
    const mirror = rows.findIndex((row, other) => other !== index && row[0] === -x && row[1] === -y);
    const moved = ([px, py], alone) => {
      const side = Math.sign(x), newX = side * Math.max(side * round(this.X.back(px)), 3 * 10 ** -this.digits);
      const place = (all, which, sign) => all.with(which, [sign * newX, sign * round(this.Y.back(py)), ...rows[which].slice(2)]);
      const changed = place(rows, index, 1);
      return { [list]: mirror < 0 || alone ? changed : place(changed, mirror, -1) };
    };
    const stepped = ([across, down], alone) => moved([at[0] + KEY_STEP * across, at[1] + KEY_STEP * down], alone);
    return { id: list + index, name: `Point at ${x}`, value: y, text: "", at, moved, stepped };
  }

  #place(handles) {
    for (const [id, knob] of this.#knobs) {
      if (handles.some((handle) => handle.id === id)) continue;
      this.#knobs.delete(id);
      knob.remove();
    }
    for (const handle of handles) {
      const knob = this.#knobs.get(handle.id) ?? this.#newKnob(handle);
      knob.handle = handle;
      knob.setAttribute("transform", `translate(${handle.at})`);
      knob.setAttribute("aria-label", `${handle.name} handle`);
      knob.setAttribute("aria-valuenow", handle.value);
      knob.lastChild.textContent = handle.text;
    }
  }

  #newKnob({ id, tail }) {
    const label = svg("text", id === "s1" ? { x: -14, y: 5, "text-anchor": "end" } : { y: 26, "text-anchor": "middle" });
    const knob = svg("g", { class: tail ? "handle slope" : "handle", role: "slider", tabindex: 0 }, svg("circle", { r: 7 }), label);
    knob.onpointerdown = (event) => {
      const [handle, gesture, start] = [knob.handle, ++this.#gestures, pointerIn(this.element, event)];
      this.#dragging = true;
      knob.setPointerCapture(event.pointerId);
      knob.onpointermove = (move) => {
        const to = pointerIn(this.element, move).map((pixel, axis) => pixel - start[axis] + handle.at[axis]);
        this.onChange(handle.moved(to, move.shiftKey), gesture);
      };
    };
    knob.onlostpointercapture = () => {
      [this.#dragging, knob.onpointermove] = [false, null];
      this.draw();
    };
    knob.onkeydown = (event) => {
      if (!ARROWS[event.key]) return;
      event.preventDefault();
      this.onChange(knob.handle.stepped(ARROWS[event.key], event.shiftKey));
    };
    this.#knobs.set(id, knob);
    this.element.append(knob);
    return knob;
  }
}
