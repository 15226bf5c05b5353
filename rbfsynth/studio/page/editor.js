// The preset being edited. Its YAML is the only truth; the server applies changes to that text.

import { token } from "./api.js";

const STORE = "rbfsynth-studio", MOST_STEPS = 200, MOST_WAITING = 8;
const ONE_GESTURE = 800, AT_REST = 150; // ms

const isSameFile = (one, other) => one.file === other.file && Boolean(one.version) === Boolean(other.version);

export class Editor {
  #waiting = null; // changes not yet sent
  #sent = null; // the id and text of the edit in flight
  #steps = []; // that wait until the page shows the preset as it now is
  #standIn = null; // the last good text of a broken sheet, which is sent first
  #ids = 0;
  #resting = null; // a timer, as storing and laying out a long text would hold up a drag
  #last = { what: null, time: 0 };
  past = [];
  future = [];
  collides = false; // whether the page shows a drawing that the text does not hold
  drafts = []; // unsaved sheets that were left for others

  /**
   * A sheet is `{file, text, saved, version}`: `saved` is the text that it was opened or saved with.
   * Until the server accepts what has been typed, `good` is the text before that.
   */
  constructor(opening, send, onChange) {
    Object.assign(this, { send, onChange, sheet: { ...opening, saved: opening.text } });
    addEventListener("pagehide", () => this.catchUp());
    try {
      const kept = JSON.parse(localStorage.getItem(STORE));
      if (kept.token === token) Object.assign(this, { sheet: kept.sheet, past: kept.past, drafts: kept.drafts });
    } catch {
      // Nothing was kept.
    }
  }

  start() {
    this.#standIn = this.sheet.good;
    this.#show(this.sheet);
  }

  open(sheet) {
    this.#remember(null);
    this.#turnTo({ saved: sheet.text, version: null, ...sheet });
  }

  draftOf(sheet) {
    return this.drafts.find((draft) => isSameFile(draft, sheet));
  }

  type(text) {
    this.#remember("typing");
    this.#show({ ...this.sheet, text, good: this.sheet.good ?? this.sheet.text });
  }

  /** Changes by parameter name, or by a path such as `body.0.q`. A drag is one step to undo. */
  change(changes, gesture = null) {
    this.#remember(gesture ?? Object.keys(changes).join(), gesture !== null);
    this.#waiting = { ...this.#waiting, ...changes };
    this.#flush();
  }

  /** Whether a handle has changed the text, which is not to be shown until the handle rests. */
  get isAhead() {
    return this.#resting !== null;
  }

  catchUp() {
    if (this.isAhead) this.#keep();
  }

  get isSettled() {
    return !this.#sent && !this.#waiting;
  }

  /** For a step from the present value, which is not known until the server has answered. */
  whenSettled(step) {
    if (this.#steps.length < MOST_WAITING) this.#steps.push(step);
    this.resume();
  }

  /** Typed text is in the sheet at once, but a handle's change only when the server has made it. */
  whenTextIsWhole(step) {
    if (this.#sent?.hasChanges || Object.keys(this.#waiting ?? {}).length) this.#steps.push(step);
    else step();
  }

  resume() {
    while (this.isSettled && this.#steps.length) this.#steps.shift()();
  }

  markSaved(from, text, { file, version }) {
    const update = (sheet) => (sheet.file === from ? { ...sheet, file, version, saved: text } : sheet);
    [this.past, this.future] = [this.past.map(update), this.future.map(update)];
    this.#show(update(this.sheet));
  }

  undo() {
    this.#step(this.past, this.future);
  }

  redo() {
    this.#step(this.future, this.past);
  }

  /** Takes the server's answer, and returns whether it is still about this sheet. */
  answered(reply) {
    const current = reply.id === this.#sent?.id && this.#sent.text === this.sheet.text;
    const accepted = current && reply.type === "preset" && !this.#sent.standsIn;
    this.#sent = null;
    this.collides = Boolean(reply.collisions?.length);
    if (accepted) {
      this.sheet = { ...this.sheet, text: reply.text, good: undefined };
      clearTimeout(this.#resting);
      this.#resting = setTimeout(() => this.#keep(), AT_REST);
    }
    this.#flush();
    this.onChange();
    return current;
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.sheet);
    this.#last.what = null;
    this.#turnTo(from.pop());
  }

  #turnTo(sheet) {
    const left = this.sheet.text === this.sheet.saved ? [] : [this.sheet];
    this.drafts = [...left, ...this.drafts].filter((draft) => !isSameFile(draft, sheet));
    this.#standIn = sheet.good;
    this.#show(sheet);
  }

  #remember(what, untimed = false) {
    const time = performance.now();
    const goesOn = what !== null && what === this.#last.what && (untimed || time - this.#last.time < ONE_GESTURE);
    if (!goesOn) this.past = [...this.past.slice(-MOST_STEPS), this.sheet];
    this.future = [];
    this.#last = { what, time };
  }

  #show(sheet) {
    [this.#waiting, this.#steps, this.collides] = [{}, [], false];
    this.sheet = sheet;
    this.#flush();
    this.#keep();
  }

  #keep() {
    clearTimeout(this.#resting);
    this.#resting = null;
    try {
      localStorage.setItem(STORE, JSON.stringify({ token, sheet: this.sheet, drafts: this.drafts, past: this.past.slice(-30) }));
    } catch {
      // Storage is full or forbidden; editing goes on.
    }
    this.onChange();
  }

  // One edit at a time, so that a fast drag skips ahead instead of queueing up.
  #flush() {
    if (this.#sent || !this.#waiting) return;
    const { text, file } = this.sheet, standIn = this.#standIn;
    this.#sent = { id: ++this.#ids, text, standsIn: Boolean(standIn), hasChanges: Object.keys(this.#waiting).length > 0 };
    this.send({ type: "edit", id: this.#ids, text: standIn || text, file, changes: standIn ? {} : this.#waiting });
    [this.#standIn, this.#waiting] = [null, standIn ? this.#waiting : null];
  }
}
