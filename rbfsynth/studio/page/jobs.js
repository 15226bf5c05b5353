// Long work, with its progress: checking the keyboard, and exporting a plug-in.

import { follow } from "./api.js";
import { answerTo, byId, reporting, say } from "./dom.js";

export async function withProgress(words, route, body) {
  const bar = byId("progress"), show = (share) => (share === null ? bar.removeAttribute("value") : (bar.value = share));
  say("notice", words);
  show(null);
  bar.hidden = false;
  try {
    return await follow(route, body, show);
  } finally {
    bar.hidden = true;
  }
}

export function offerJobs(editor, keyboard, folder) {
  byId("check").onclick = reporting(async () => {
    const { file, text } = editor.sheet;
    const { table, failed } = await withProgress("Playing every key, soft and loud…", "check", { file, text });
    say("notice", table.split("\n")[0]);
    if (editor.sheet.text === text) keyboard.markFailed(failed);
    byId("table").textContent = table;
    await answerTo("report");
  });
  byId("to-folder").title = folder;
  byId("export").onclick = reporting(async () => {
    const { file, text } = editor.sheet;
    byId("plugin-name").value = byId("name").textContent;
    const where = await answerTo("exporting"), name = byId("plugin-name").value;
    if (!where) return;
    const words = `Exporting ${name}. The first export can take a minute…`;
    const { notes } = await withProgress(words, "export", { file, text, name, install: where === "install" });
    say("notice", notes.join("\n"));
  });
}
