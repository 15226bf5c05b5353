// Requests to the studio's server.

export const token = new URLSearchParams(location.search).get("token");
export const address = (route) => `${route}?token=${encodeURIComponent(token)}`;
export const GONE = "The studio has stopped. Copy any unsaved YAML, and run 'rbfsynth studio' again.";

/** Throws the server's own message. A conflict's error has the `version` that is on disk. */
export async function request(route, body) {
  const options = body ? { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) } : {};
  const response = await fetch(address(`/api/${route}`), options).catch(() => {
    throw new Error(GONE);
  });
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ error: GONE }));
  throw Object.assign(new Error(refusal.error), { version: refusal.version });
}

export const ask = async (route, body) => (await request(route, body)).json();

/** For long work. `onShare` hears how much is done, or null if that is not known. */
export async function follow(route, body, onShare) {
  const lines = (await request(route, body)).body.pipeThrough(new TextDecoderStream()).getReader();
  for (let text = ""; ; ) {
    const { value } = await lines.read().catch(() => ({}));
    if (value === undefined) throw new Error(GONE);
    const whole = (text + value).split("\n");
    text = whole.pop();
    for (const { share, result, error } of whole.map((line) => JSON.parse(line))) {
      if (error) throw new Error(error);
      if (result) return result;
      onShare(share);
    }
  }
}

/** `files` are pairs of a path and a File. They are read only as they are sent. */
export function upload(files, fields = {}) {
  const sizes = Object.fromEntries(files.map(([name, file]) => [name, file.size]));
  // An object puts names that are numbers first, so its own order is the one to follow.
  const ordered = Object.keys(sizes).map(Map.prototype.get, new Map(files));
  return new Blob([JSON.stringify({ ...fields, files: sizes }), "\n", ...ordered]);
}
