// The token, the choice of a set, and moving between the views.

/** The served sets; null until the service has accepted the token, if it needs one. */
let sets = null;

function showNotice(text) {
  byId("notice").textContent = text;
  byId("notice").hidden = !text;
}

async function showView() {
  if (!sets) return;
  const set = sets.find(({ name }) => name === service.set);
  const [view, identifier] = location.hash.slice(1).split("/");
  const isLists = view === "lists";
  markCurrent(byId("to-check"), !isLists);
  markCurrent(byId("to-lists"), isLists);
  byId("check-view").hidden = !set || isLists;
  byId("lists-view").hidden = !set || !isLists;
  if (!set) return showNotice("Choose the set that your message is meant for, above.");
  showNotice(set.reload_error ? `An older copy of this set is in use: ${set.reload_error}` : "");
  try {
    if (isLists) await showLists(identifier ? decodeURIComponent(identifier) : null);
  } catch (error) {
    showNotice(error.message);
  }
}

async function connect() {
  try {
    sets = (await (await service.requestRoot("health")).json()).sets;
  } catch (error) {
    return showNotice(error.message);
  }
  byId("sign-in").hidden = Boolean(sets);
  if (!sets) {
    showNotice(service.token ? "That token is wrong." : "");
    return byId("token").focus();
  }
  if (sets.length === 1 && !service.set) service.set = sets[0].name;
  const options = sets.map(({ name }) => element("option", { value: name }, name));
  byId("set").replaceChildren(element("option", { value: "", disabled: true }, "Choose…"), ...options);
  byId("set").value = service.set;
  byId("set-choice").hidden = sets.length === 1 && byId("set").value !== "";
  await showView();
  if (!byId("check-view").hidden) byId("message").focus();
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  service.token = byId("token").value.trim();
  connect();
});
byId("set").addEventListener("change", () => {
  service.set = byId("set").value;
  history.replaceState(null, "", `${rootPath}sets/${encodeURIComponent(service.set)}/${location.hash}`);
  if (currentFile) check(currentFile);
  showView();
});
addEventListener("hashchange", showView);
startCheckView();
startListsView();
connect();
