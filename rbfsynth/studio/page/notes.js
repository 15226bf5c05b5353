// Keys, and the places along the keyboard and the dynamics at which a preset is stated.

const NAMES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
const USUAL_DRUM = 200; // Hz

export const noteName = (key) => NAMES[key % 12] + (Math.floor(key / 12) - 1);
export const hertz = (key) => 440 * 2 ** ((key - 69) / 12);

/** By key first, and then by velocity. */
export function nearest(places, { key, velocity }) {
  const distance = (place) => 128 * Math.abs(place.key - key) + Math.abs(place.velocity - velocity);
  return places.reduce((best, place) => (best && distance(best) <= distance(place) ? best : place), null);
}

/** The zones or the strikes, each with its `path` in the preset. */
export function placesOf(preset) {
  const list = preset.document.strikes.length ? "strikes" : "zones";
  return (preset.places ??= preset.document[list].map((place, index) => ({ ...place, path: `${list}.${index}` })));
}

/** The place that says most about `field` for this note. One drum says nothing about another. */
export function placeStating(preset, note, field = "key") {
  const states = (place) => place[field] !== null && place[field]?.length !== 0;
  const isNear = (place) => preset.document.kind !== "kit" || place.key === note.key;
  return nearest(placesOf(preset).filter((place) => isNear(place) && states(place)), note);
}

/** For a handle's label, where the handle edits another place than the chosen one. */
export function elsewhere(preset, note, { path, key, velocity }) {
  return key === undefined || path === placeStating(preset, note).path ? "" : `, from ${noteName(key)} at ${velocity}`;
}

export const pitchOf = (preset, note) => placeStating(preset, note, "pitch")?.pitch ?? (preset.document.kind === "kit" ? USUAL_DRUM : hertz(note.key));
