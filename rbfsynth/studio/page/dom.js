// Builds elements. Children that are strings become text, so a user's words are never markup.

export const byId = (id) => document.getElementById(id);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Only those that differ, as each one that is set has the element styled and painted again. */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function filled(element, attributes, children) {
  setAttributes(element, attributes);
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const path = (kind, points) =>
  svg("path", { class: kind, d: `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}` });

/** A straight line from one range to another. Its `back` undoes it. */
export function scale(low, high, from, to) {
  const forward = (value) => from + ((value - low) / (high - low)) * (to - from);
  forward.back = (pixel) => low + ((pixel - from) / (to - from)) * (high - low);
  return forward;
}

export function pointerIn(element, event) {
  const box = element.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

/** An arrow key as a step on the screen. */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Shows `text`, or hides the element if there is none. */
export function say(id, text) {
  setText(byId(id), text);
  byId(id).hidden = !text;
}

/** Runs a step of the user's, and shows its error if it has one. */
export const reporting = (step) => async (...values) => {
  try {
    say("problem", "");
    await step(...values);
  } catch (error) {
    say("notice", "");
    say("problem", error.message);
  }
};

/** Resolves to the value of the button that closed it. */
export function answerTo(id) {
  const dialog = byId(id);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => (dialog.onclose = () => answer(dialog.returnValue)));
}

export const label = (x, y, anchor, words) => svg("text", { x, y, "text-anchor": anchor }, words);

/** A picture whose `draw()` runs whenever it is given data, or its size changes. */
export class View {
  #drawn = [];
  #box = { width: 0, height: 0 }; // kept, as each reading after a change would lay the page out again

  constructor(element) {
    this.element = element;
    new ResizeObserver(() => {
      this.#box = element.getBoundingClientRect();
      this.show({});
    }).observe(element);
  }

  show(news) {
    const { width, height } = this.#box;
    Object.assign(this, news, { width: this.element.closest("[hidden]") ? 0 : width, height });
    this.draw();
  }

  /** Whether it has been resized, or any of these has changed, since the last call. */
  isOutdated(...values) {
    const [before, now] = [this.#drawn, (this.#drawn = [this.width, this.height, ...values])];
    return now.some((value, index) => value !== before[index]);
  }
}
