// Where along the keyboard and the dynamics a preset is stated, or a kit's drums. One is being edited.

import { ARROWS, View, byId, html, label, path, pointerIn, scale, svg } from "./dom.js";
import { nearest, noteName, placeStating, placesOf } from "./notes.js";

const LEFT = 24, BOTTOM = 14; // pixels, for the labels

export class PlacesView extends View {
  #drums = ""; // their names, as they are listed

  constructor(element, onChoice) {
    super(element);
    this.onChoice = onChoice;
    const choose = (place) => place && onChoice(place.key, place.velocity);
    element.onpointerdown = (event) => {
      const [x, y] = pointerIn(element, event), distance = (place) => Math.hypot(this.X(place.key) - x, this.Y(place.velocity) - y);
      choose(placesOf(this.preset).toSorted((a, b) => distance(a) - distance(b))[0]);
    };
    element.onkeydown = ({ key }) => {
      const [across, down] = ARROWS[key] ?? [], now = placeStating(this.preset, this.note);
      if (!ARROWS[key] || !now) return true;
      const isThere = (place) => (across ? Math.sign(place.key - now.key) === across : Math.sign(now.velocity - place.velocity) === down);
      choose(nearest(placesOf(this.preset).filter(isThere), now));
      return false;
    };
  }

  draw() {
    if (!this.preset) return;
    const isKit = this.preset.document.kind === "kit", chosen = placeStating(this.preset, this.note);
    byId("drums").hidden = !isKit;
    this.element.toggleAttribute("hidden", isKit);
    byId("places-title").textContent = isKit ? "Drums" : "Places";
    const name = chosen && ((isKit && placeStating(this.preset, chosen, "name")?.name) || noteName(chosen.key));
    byId("place").textContent = chosen ? `${name}, velocity ${chosen.velocity}` : "";
    if (isKit) this.#listDrums(chosen);
    else this.#drawPlaces(chosen);
  }

  #drawPlaces(chosen) {
    const { width, height } = this.element.getBoundingClientRect(), places = placesOf(this.preset), keys = places.map((place) => place.key);
    const [low, high] = [Math.min(48, ...keys) - 2, Math.max(72, ...keys) + 2];
    const X = (this.X = scale(low, high, LEFT, width)), Y = (this.Y = scale(0, 127, height - BOTTOM, 5));
    const parts = [label(LEFT - 2, 12, "end", "loud"), label(LEFT - 2, height - BOTTOM, "end", "soft")];
    for (let key = 12 * Math.ceil(low / 12); key <= high; key += 12) {
      parts.push(path("axis", [[X(key), 0], [X(key), height - BOTTOM]]), label(X(key), height - 1, "middle", noteName(key)));
    }
    for (const { key, velocity, path: own } of places) {
      parts.push(svg("circle", { class: own === chosen.path ? "chosen" : "sample", r: own === chosen.path ? 5.5 : 3, cx: X(key), cy: Y(velocity) }));
    }
    const one = label((width + LEFT) / 2, height / 2, "middle", "One sound for every key");
    this.element.replaceChildren(...parts, ...(places.length ? [] : [one]));
  }

  /** A drum with several velocities has a button for each. */
  #listDrums(chosen) {
    const places = placesOf(this.preset), element = byId("drums");
    const names = places.map(({ key, velocity }) => {
      const own = places.filter((place) => place.key === key), name = own.find((place) => place.name)?.name ?? noteName(key);
      return [own.length > 1 ? `${name} ${velocity}` : name, key, velocity];
    });
    if (this.#drums !== (this.#drums = JSON.stringify(names))) {
      element.replaceChildren(...names.map(([name, key, velocity]) => {
        const button = html("button", { title: `${name}, on ${noteName(key)}` }, name);
        button.onclick = () => this.onChoice(key, velocity, true);
        return button;
      }));
    }
    [...element.children].forEach((button, index) => {
      const isChosen = places[index].path === chosen?.path;
      if (isChosen && button.ariaCurrent !== "true") button.scrollIntoView({ block: "nearest" });
      button.ariaCurrent = isChosen;
    });
  }
}
