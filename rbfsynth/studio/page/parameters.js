// One slider for each declared parameter.

import { html } from "./dom.js";

const STEPS = 640;

/** Returns a function that shows a preset's values. */
export function makeSliders(element, parameters, onChange) {
  const sliders = parameters.map(({ name, minimum, maximum, unit, help }) => {
    // Times and rates span decades, so their sliders are logarithmic.
    const [there, back] = minimum > 0 ? [Math.log, Math.exp] : [Number, Number];
    const [low, high] = [there(minimum), there(maximum)], id = `parameter-${name}`;
    const input = html("input", { id, type: "range", min: low, max: high, step: (high - low) / STEPS });
    const output = html("output", { for: id, "aria-live": "off" });
    input.oninput = () => onChange({ [name]: Number(back(input.value).toPrecision(3)) });
    element.append(html("div", { class: "parameter", title: help }, html("label", { for: id }, name.replace("_", " ")), output, input));
    return ({ values, decays }, moveFocused) => {
      input.disabled = name === "decay" && !decays;
      if (moveFocused || document.activeElement !== input) input.value = there(values[name]);
      output.textContent = input.ariaValueText = `${Number(values[name].toPrecision(3))} ${unit}`.trim();
    };
  });
  return (preset, moveFocused) => sliders.forEach((show) => show(preset, moveFocused));
}
