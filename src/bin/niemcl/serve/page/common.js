"use strict";
// What both views need: creating elements, and calling the service.

const byId = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. */
function element(tag, properties = {}, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children.filter((child) => child !== null));
  return created;
}

function countLabel(number, one, many = `${one}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

/** A map from each key to its items, both in their first order. */
function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key).push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** Escapes the characters that are invisible or that change the direction of text. */
function printable(text) {
  const hidden = /[\0-\x08\x0b-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;
  return text.replace(hidden, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);
}

function badge(tone, text = tone) {
  return element("span", { className: `tag ${tone}` }, text);
}

/** Shows a notice, or hides it if `text` is empty. An unchanged one is not announced again. */
function showText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
  byId(id).hidden = !text;
}

const showNotice = (text) => showText("notice", text);

function markCurrent(link, isCurrent) {
  if (isCurrent) link.setAttribute("aria-current", "true");
  else link.removeAttribute("aria-current");
}

// A proxy may have put the service under a path of its own.
const [, rootPath, setInPath] = location.pathname.match(/^(.*?\/)(?:sets\/([^/]+)\/)?$/) ?? [, "/"];

const service = {
  set: setInPath ? decodeURIComponent(setInPath) : "",
  token: "",

  /** Requests a route of the chosen set. */
  request(route, options) {
    return this.requestSet(this.set, route, options);
  },

  requestSet(set, route, options) {
    return this.requestRoot(`sets/${encodeURIComponent(set)}/${route}`, options);
  },

  /** Throws unless the status is 200, or 422, which carries the report on an invalid message. */
  async requestRoot(route, options = {}) {
    const headers = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const response = await fetch(rootPath + route, { ...options, headers }).catch(() => {
      throw new Error("The service does not answer. Is it still running?");
    });
    if (response.status === 200 || response.status === 422) return response;
    const problem = await response.json().catch(() => ({}));
    // The detail of a 404 speaks of routes, which mean nothing to a reader of the page.
    const missing = route.includes("/lookup?") ? "This set has no such list." : "The service no longer has this set.";
    const detail = problem.detail ?? `it answered with the status ${response.status}`;
    throw new Error(response.status === 404 ? missing : `The service could not do this: ${detail}.`);
  },
};

/**
 * Keeps a slow response from replacing a later one. Call the result at the start of each request;
 * it returns a function that tells whether that request is still the latest.
 */
function requestSequence() {
  let latest = 0;
  return () => {
    const current = ++latest;
    return () => current === latest;
  };
}

function listLink(identifier) {
  return `#lists/${encodeURIComponent(identifier)}`;
}
