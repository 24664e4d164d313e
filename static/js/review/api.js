import { $, words } from "./page.js";

const { api, csrf } = $("bench").dataset;
export const address = (path) => new URL(api + path, location.href).href;

// Gives the answer's JSON, or null for 204. An error has a message to show, and the API's `code`.
export async function call(method, path, body, options = {}) {
  const response = await fetch(address(path), {
    method,
    headers: { "Content-Type": "application/json", "X-CSRFToken": token() },
    body: body && JSON.stringify(body),
    ...options,
  }).catch(() => null);
  if (response?.ok) return response.status === 204 ? null : response.json();
  const error = await response?.json().catch(() => null);
  const text = response?.status === 401 ? words.signedOut : (error?.detail ?? words.offline);
  throw Object.assign(new Error(text), { code: error?.code });
}

// The cookie is newer than the page if the reader has signed in again since.
const token = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? csrf;
