// The served sets: whether the chosen one is current, and which declare a message's root.

const HEALTH_INTERVAL_MS = 2000;
const beginHealthRequest = requestSequence();
/** The served sets; null until the service has accepted the token, if it needs one. */
let sets = null;
/** The version of the set that gave the verdicts on the page; null if there are none. */
let checkedVersion = null;

const chosenSet = () => sets?.find(({ name }) => name === service.set);
const versionOf = (set) => `${set.loaded_at} ${set.reloads}`;

async function refreshHealth() {
  const isLatest = beginHealthRequest();
  try {
    const health = await (await service.requestRoot("health")).json();
    if (!isLatest()) return;
    // A service that has been restarted may have another token, or other sets.
    const names = (list) => JSON.stringify(list?.map(({ name }) => name));
    if (names(health.sets) !== names(sets)) return await showSets(health.sets);
    sets = health.sets;
    showHealth();
  } catch (error) {
    if (isLatest()) showText("health", error.message);
  }
}

function showHealth() {
  const set = chosenSet();
  const sentences = [];
  if (set?.reload_error) {
    const error = printable(set.reload_error);
    sentences.push(`An older copy of this set is in use, since its files could not be reloaded: ${error}.`);
  }
  if (set && checkedVersion && checkedVersion !== versionOf(set)) {
    sentences.push("The set has changed since this check. Press Check for a current verdict.");
  }
  showText("health", sentences.join(" "));
}

function watchHealth() {
  const refresh = () => sets && !document.hidden && refreshHealth();
  setInterval(refresh, HEALTH_INTERVAL_MS);
  document.addEventListener("visibilitychange", refresh);
}

/** The page only says which sets declare the root. A message must not choose how it is judged. */
async function showDeclaringSets(file, isLatest) {
  if (sets.length === 1 && chosenSet()) return;
  const ask = async ({ name }) => {
    try {
      const response = await service.requestSet(name, "root", { method: "POST", body: file });
      return { name, root: (await response.json()).declared_root };
    } catch {
      return { name, hasFailed: true };
    }
  };
  const answers = [];
  for (const set of sets) answers.push(await ask(set));
  if (!isLatest()) return;
  const declaring = answers.filter(({ root }) => root);
  const isChosen = ({ name }) => name === service.set;
  const buttons = declaring.some(isChosen) ? [] : declaring.map(useSetButton);
  const tone = declaring.some(isChosen) ? "note" : "warning";
  const text = element("span", {}, printable(describeDeclaring(file, answers)));
  byId("root-sets").replaceChildren(element("p", { className: `verdict actions ${tone}` }, text, ...buttons));
}

function describeDeclaring(file, answers) {
  const named = (some) =>
    `${some.length === 1 ? "set" : "sets"} ${new Intl.ListFormat("en").format(some.map(({ name }) => name))}`;
  const declaring = answers.filter(({ root }) => root);
  const failed = answers.filter(({ hasFailed }) => hasFailed);
  const unknown = failed.length ? `The ${named(failed)} could not read ${file.name}.` : "";
  if (declaring.length === 0) return unknown || `No set declares the root of ${file.name}.`;
  return `The root of ${file.name}, ${declaring[0].root}, is declared by the ${named(declaring)}. ${unknown}`.trim();
}

function useSetButton({ name }) {
  const button = element("button", { type: "button" }, `Use ${name}`);
  button.addEventListener("click", () => chooseSet(name));
  return button;
}
