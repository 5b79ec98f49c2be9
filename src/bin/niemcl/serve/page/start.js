// The token, the choice of a set, and moving between the views.

function noticeFor(view) {
  const choose = "Choose the set that your message is meant for, above.";
  if (!chosenSet()) return service.set ? `There is no set named ${printable(service.set)}. ${choose}` : choose;
  return view === "not-found" ? "There is nothing at that address. This is the service's page." : "";
}

async function showView() {
  if (!sets) return;
  const [view, identifier] = location.hash.slice(1).split("/");
  const isLists = view === "lists";
  markCurrent(byId("to-check"), !isLists);
  markCurrent(byId("to-lists"), isLists);
  byId("check-view").hidden = isLists;
  byId("lists-view").hidden = !chosenSet() || !isLists;
  showNotice(noticeFor(view));
  showHealth();
  try {
    if (isLists && chosenSet()) await showLists(identifier ? decodeURIComponent(identifier) : null);
  } catch (error) {
    showNotice(error.message);
  }
}

/** `served` is undefined if the service wants a token, or another one. */
async function showSets(served) {
  sets = served ?? null;
  byId("sign-in").hidden = Boolean(sets);
  if (!sets) {
    byId("check-view").hidden = byId("lists-view").hidden = true;
    showNotice(service.token ? "That token is wrong." : "");
    return byId("token").focus();
  }
  if (sets.length === 1 && !service.set) service.set = sets[0].name;
  const options = sets.map(({ name }) => element("option", { value: name }, name));
  byId("set").replaceChildren(element("option", { value: "", disabled: true }, "Choose…"), ...options);
  byId("set").value = chosenSet()?.name ?? "";
  byId("set-choice").hidden = sets.length === 1 && Boolean(chosenSet());
  await showView();
  if (!byId("check-view").hidden) byId("message").focus();
}

async function connect() {
  try {
    await showSets((await (await service.requestRoot("health")).json()).sets);
  } catch (error) {
    showNotice(error.message);
  }
}

function chooseSet(name) {
  service.set = byId("set").value = name;
  history.replaceState(null, "", `${rootPath}sets/${encodeURIComponent(name)}/${location.hash}`);
  if (currentFiles.length) check(currentFiles);
  showView();
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  service.token = byId("token").value.trim();
  connect();
});
byId("set").addEventListener("change", () => chooseSet(byId("set").value));
addEventListener("hashchange", showView);
startCheckView();
startListsView();
watchHealth();
connect();
