// The presets, by family, and saving.

import { ask } from "./api.js";
import { answerTo, byId, html, reporting, say, setAttributes, setText } from "./dom.js";
import { DRAWN } from "./period.js";

export function markCurrent(editor) {
  const { file, version } = editor.sheet, [heading, ...listed] = byId("drafts").children;
  if (listed.length !== editor.drafts.length || listed.some((button, index) => button.draft !== editor.drafts[index])) {
    byId("drafts").replaceChildren(heading, ...editor.drafts.map((draft) => {
      const button = Object.assign(html("button", { "aria-label": `${draft.file}, not saved` }, draft.file), { draft });
      button.onclick = () => editor.open(draft);
      return button;
    }));
  }
  setText(heading, `Not saved: ${editor.drafts.length}`);
  byId("drafts").hidden = !editor.drafts.length;
  for (const button of byId("bank").querySelectorAll("button")) {
    setAttributes(button, { "aria-current": button.dataset.file === file && (button.dataset.own === "true") === Boolean(version) });
  }
}

const plain = (text) => text.toLowerCase().replaceAll("-", "");

/** Every word must be in the name, the description or the family. */
function search() {
  const words = plain(byId("search").value).split(/\s+/);
  for (const group of byId("bank").children) {
    const [heading, ...buttons] = group.children;
    for (const button of buttons) {
      const about = plain(`${heading.textContent} ${button.textContent} ${button.title}`);
      button.hidden = !words.every((word) => about.includes(word));
    }
    group.hidden = buttons.every((button) => button.hidden);
  }
  byId("none").hidden = Boolean(byId("bank").querySelector("button:not([hidden])"));
}

export function makeBank(editor, folder) {
  const open = reporting(async (name, factory) => {
    const stored = await ask("open", { name, factory }), draft = editor.draftOf(stored);
    editor.open(draft ?? stored);
    say("notice", draft ? `These are your unsaved changes. Click ${name} again to drop them.` : "");
  });
  const group = (heading, presets, isFactory) => {
    const buttons = presets.map(([name, title]) => {
      const button = html("button", { title, "data-file": isFactory ? `${name}.yaml` : name, "data-own": !isFactory }, name);
      button.onclick = () => open(name, isFactory);
      return button;
    });
    return html("div", { role: "group", "aria-label": heading }, html("h2", {}, heading), ...buttons);
  };
  const list = reporting(async () => {
    const { families, files } = await ask("library");
    byId("bank").replaceChildren(
      group("Yours", files.map((name) => [name, name]), false),
      ...Object.entries(families).map(([family, presets]) => group(family, Object.entries(presets), true)),
    );
    search();
    markCurrent(editor);
    byId("bank").querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
  });

  async function save(version) {
    const { file: from, text } = editor.sheet;
    if (editor.collides) throw new Error("This drawing cannot be saved while its red samples collide. Press Part them, and save again.");
    try {
      const saved = await ask("save", { file: byId("file").value, text, version });
      editor.markSaved(from, text, saved);
      byId("file").value = saved.file;
      byId("save").focus(); // so that typing plays again
      say("notice", `Saved ${saved.file} in ${folder}.`);
      await list();
    } catch (error) {
      if (!error.version) throw error;
      byId("conflict-text").textContent = error.message;
      if ((await answerTo("conflict")) === "replace") await save(error.version);
    }
  }
  byId("saving").onsubmit = (event) => {
    event.preventDefault();
    editor.whenTextIsWhole(() => reporting(save)(byId("file").value === editor.sheet.file ? editor.sheet.version : null));
  };
  byId("search").oninput = search;
  byId("draw").onclick = () => {
    const fresh = { text: DRAWN, file: "drawn.yaml", saved: null };
    editor.open(editor.draftOf(fresh) ?? fresh);
    say("notice", "Press Hold a note, and draw over the period.");
  };
  list();
}
