// The view that browses the lists.

const PAGE_SIZE = 50;
const beginListsRequest = requestSequence();
const beginEntriesRequest = requestSequence();
const listsView = { lists: [], identifier: null, offset: 0, nextOffset: null };

function listName(list) {
  return printable(list.name ?? list.identifier.split(/[/:#]/).filter(Boolean).pop() ?? "");
}

/** The lists are fetched each time, since the service may have reloaded them. */
async function showLists(identifier) {
  const isLatest = beginListsRequest();
  const { lists, enumerations } = await (await service.request("lists")).json();
  if (!isLatest()) return;
  const byName = (a, b) => listName(a).localeCompare(listName(b));
  for (const enumeration of enumerations) enumeration.isEnumeration = true;
  listsView.lists = [...lists.sort(byName), ...enumerations.sort(byName)];
  listsView.identifier = identifier ?? listsView.lists.find((list) => list.entries)?.identifier ?? null;
  showListNames();
  byId("search").value = "";
  await showList();
  if (identifier && isLatest()) byId("list-name").focus();
}

function showListNames() {
  const wanted = byId("list-filter").value.trim().toLowerCase();
  const isWanted = (list) => `${listName(list)} ${list.identifier}`.toLowerCase().includes(wanted);
  const kindOf = (list) => (list.isEnumeration ? "Enumerations in the schemas" : "Code lists");
  const section = ([kind, lists]) => [element("li", { className: "quiet kind" }, kind), ...lists.map(listItem)];
  const items = [...groupBy(listsView.lists.filter(isWanted), kindOf)].flatMap(section);
  if (items.length === 0) items.push(element("li", { className: "quiet" }, "No list is found."));
  byId("list-names").replaceChildren(...items);
}

function listItem(list) {
  const size =
    list.state === "loaded"
      ? element("span", { className: "quiet" }, list.entries.toLocaleString("en"))
      : badge({ unresolved: "error", empty: "warning" }[list.state] ?? "note", list.state);
  const words = listName(list).split(/(?<=[a-z])(?=[A-Z])/).flatMap((word) => [word, element("wbr")]);
  const name = element("span", { className: "long" }, ...words);
  const link = element("a", { href: listLink(list.identifier), title: list.identifier }, name, size);
  markCurrent(link, list.identifier === listsView.identifier);
  return element("li", {}, link);
}

async function showList() {
  const { identifier } = listsView;
  // A message can name a list that the set does not, such as one that a catalog rewrites.
  const list = listsView.lists.find((list) => list.identifier === identifier) ?? { identifier };
  const stateNote = {
    empty: "This list has no entries. Whoever runs the service can supply them.",
    external: "This list is checked elsewhere.",
    unresolved: `This list is unresolved: ${list.reason}.`,
  }[list.state];
  beginEntriesRequest();
  byId("list-body").hidden = true;
  byId("list-name").textContent = identifier === null ? "Choose a list" : listName(list);
  byId("list-about").textContent = printable([identifier, stateNote].filter(Boolean).join("\n"));
  if (identifier !== null && !stateNote) await showEntries(0);
}

async function showEntries(offset) {
  const isLatest = beginEntriesRequest();
  const search = byId("search").value.trim();
  const query = new URLSearchParams({ list: listsView.identifier, search, offset, limit: PAGE_SIZE });
  try {
    const page = await (await service.request(`lookup?${query}`)).json();
    if (isLatest()) showPage(page);
  } catch (error) {
    if (!isLatest()) return;
    byId("list-body").hidden = true;
    byId("list-about").textContent = printable(`${listsView.identifier}\n${error.message}`);
  }
}

function showPage({ columns, entries, total, offset, next_offset }) {
  const heading = (column) => element("th", { scope: "col" }, printable(column));
  const cell = (entry, column) =>
    element("td", {}, Object.hasOwn(entry, column) ? printable(entry[column]) : "");
  const entryRow = (entry) => element("tr", {}, ...columns.map((column) => cell(entry, column)));
  byId("columns").replaceChildren(...columns.map(heading));
  byId("entries").replaceChildren(...entries.map(entryRow));
  const all = countLabel(total, "entry", "entries");
  byId("position").textContent =
    total > PAGE_SIZE ? `${offset + 1} to ${offset + entries.length} of ${all}` : all;
  Object.assign(listsView, { offset, nextOffset: next_offset });
  // A button with `disabled` set would lose the keyboard's focus.
  byId("previous").ariaDisabled = offset === 0;
  byId("next").ariaDisabled = next_offset === null;
  byId("previous").hidden = byId("next").hidden = total <= PAGE_SIZE;
  byId("list-body").hidden = false;
}

function startListsView() {
  let searchTimer;
  byId("list-filter").addEventListener("input", showListNames);
  byId("search").addEventListener("input", () => {
    clearTimeout(searchTimer);
    searchTimer = setTimeout(() => showEntries(0), 150);
  });
  byId("previous").addEventListener("click", () => {
    if (listsView.offset > 0) showEntries(Math.max(0, listsView.offset - PAGE_SIZE));
  });
  byId("next").addEventListener("click", () => {
    if (listsView.nextOffset !== null) showEntries(listsView.nextOffset);
  });
}
