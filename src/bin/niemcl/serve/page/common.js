"use strict";
// What both views need: making elements, and asking the service.

const byId = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null));
  return made;
}

function count(number, one, many = `${one}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

/** Characters that would hide in a line, or reorder it, are spelled out. */
function printable(text) {
  const hidden = /[\0-\x08\x0b-\x1f\x7f-\x9f\u200b-\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;
  return text.replace(hidden, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);
}

function tag(tone, text = tone) {
  return element("span", { className: `tag ${tone}` }, text);
}

function markCurrent(link, isCurrent) {
  if (isCurrent) link.setAttribute("aria-current", "true");
  else link.removeAttribute("aria-current");
}

// A proxy may have put the service under a path of its own.
const [, rootPath, setInPath] = location.pathname.match(/^(.*?\/)(?:sets\/([^/]+)\/)?$/) ?? [, "/"];

const service = {
  set: setInPath ? decodeURIComponent(setInPath) : "",
  token: "",

  /** A route of the chosen set. */
  ask(route, options) {
    return this.askRoot(`sets/${encodeURIComponent(this.set)}/${route}`, options);
  },

  /** Throws unless the answer is what was asked for. An invalid message's report is. */
  async askRoot(route, options = {}) {
    const headers = this.token ? { Authorization: `Bearer ${this.token}` } : {};
    const response = await fetch(rootPath + route, { ...options, headers }).catch(() => {
      throw new Error("The service does not answer. Is it still running?");
    });
    if (response.status === 200 || response.status === 422) return response;
    const problem = await response.json().catch(() => ({}));
    throw new Error(`The service answered ${response.status}: ${problem.detail ?? "no reason"}`);
  },
};

/** Gives out turns, so that a slow answer never takes the place of a later one. */
function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

function listLink(identifier) {
  return `#lists/${encodeURIComponent(identifier)}`;
}
