// Calls to the API from a signed-in page.

// Long enough for one recording on a poor signal. A silently dead connection would hang for ever.
const PATIENCE_MS = 120000;
// A slow link still carries this much, so a large file gets longer.
const BYTES_PER_MS = 10;

export function newId() {
  // `randomUUID` is missing from a page that is served without TLS.
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = 0x40 | (bytes[6] & 0x0f);
  bytes[8] = 0x80 | (bytes[8] & 0x3f);
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

async function csrfToken() {
  // A service worker has no document.
  if (!globalThis.document) return (await cookieStore.get("csrftoken"))?.value ?? "";
  return document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";
}

/** Resolves to `{status, answer}`. The status is 0 unless the answer is the site's own JSON, so
 * a hotspot's sign-in page is never taken for a receipt. With an `account`, the site refuses the
 * request if someone else is signed in. */
export async function call(method, url, body, account = "") {
  const isForm = body instanceof FormData;
  const extraMs = isForm ? Math.round(body.get("audio").size / BYTES_PER_MS) : 0;
  try {
    const response = await fetch(url, {
      method,
      body: isForm ? body : body && JSON.stringify(body),
      headers: {
        "X-CSRFToken": await csrfToken(),
        ...(account && { "X-Account": account }),
        ...(!isForm && { "Content-Type": "application/json" }),
      },
      redirect: "error",
      signal: AbortSignal.timeout?.(PATIENCE_MS + extraMs),
    });
    return { status: response.status, ok: response.ok, answer: await response.json() };
  } catch {
    return { status: 0, ok: false, answer: {} };
  }
}

export function takeForm(audio, site, settings) {
  const form = new FormData();
  // A file's own name may hold the patient's.
  form.set("audio", audio, "heart");
  form.set("site", site);
  if (settings) form.set("capture_settings", JSON.stringify(settings));
  return form;
}
