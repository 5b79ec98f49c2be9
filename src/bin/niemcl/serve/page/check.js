// The view that takes messages: pasted, chosen or dropped.

/** Up to this many characters, the report is asked for the place of every unchecked item. */
const MAX_ITEMIZED_LENGTH = 2 << 20;
/** The service's limit on what a report calls a message. */
const MAX_NAME_LENGTH = 255;
const beginFilesRequest = requestSequence();
const beginMessageRequest = requestSequence();
/** The files that are being validated, or whose verdicts are shown. */
let currentFiles = [];

/** Removes the verdict on one message, and outdates its pending requests. */
function clearMessage() {
  hideReport();
  byId("root-sets").replaceChildren();
  return beginMessageRequest();
}

/** Removes every verdict, since the messages or the set have changed. */
function clearResults() {
  [currentFiles, checkedVersion] = [[], null];
  clearMessage();
  hideBatch();
  return beginFilesRequest();
}

function requestReport(file, parameters) {
  const name = [...file.name].slice(-MAX_NAME_LENGTH).join("");
  const query = new URLSearchParams({ ...parameters, name });
  return service.request(`validate?${query}`, { method: "POST", body: file });
}

async function check(files) {
  const isLatest = clearResults();
  currentFiles = files;
  showVerdict("note", "Checking…", countLabel(files.length, "file"));
  await refreshHealth();
  const entries = [];
  for (const file of files) entries.push(await entriesOf(file));
  if (!isLatest() || !sets) return;
  const [all, set] = [entries.flat(), chosenSet()];
  const isLatestMessage = clearMessage();
  if (!set) {
    const first = all.find(({ isMessage }) => isMessage);
    showVerdict("note", "No verdict yet", "Choose a set.");
    return first && showDeclaringSets(first.file, isLatestMessage);
  }
  checkedVersion = versionOf(set);
  if (all.length === 1 && all[0].file === files[0]) await checkMessage(files[0]);
  else await checkBatch(all, isLatest);
}

async function checkMessage(file) {
  const isLatest = clearMessage();
  showVerdict("note", "Checking…", printable(file.name));
  try {
    const text = await decodeFile(file).catch(() => null);
    const isItemized = text !== null && text.length <= MAX_ITEMIZED_LENGTH;
    const report = await (await requestReport(file, { "show-bindings": isItemized })).json();
    if (isLatest()) showReport(report, file, text);
  } catch (error) {
    if (isLatest()) showVerdict("warning", "No verdict", error.message);
  }
  if (isLatest()) await showDeclaringSets(file, isLatest);
}

function checkPasted() {
  // Pasted text is sent as UTF-8, so its XML declaration must say so.
  const declaration = /^(<\?xml[^>]*encoding\s*=\s*["'])[^"']+/;
  const text = byId("message").value.replace(declaration, "$1UTF-8");
  if (text.trim()) check([new File([text], "Pasted message")]);
  else if (currentFiles.length) check(currentFiles);
  else showVerdict("note", "No message yet", "Paste one above, or choose its file.");
}

function checkFiles([...files]) {
  if (!sets || files.length === 0) return;
  byId("message").value = "";
  location.hash = "#check";
  check(files);
}

function startCheckView() {
  byId("message-form").addEventListener("submit", (event) => {
    event.preventDefault();
    checkPasted();
  });
  byId("message").addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) checkPasted();
  });
  byId("message").addEventListener("input", (event) => {
    if (event.inputType === "insertFromPaste") checkPasted();
    else clearResults();
  });
  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", (event) => {
    checkFiles(event.target.files);
    // Otherwise choosing the same file again, after a correction, would fire no event.
    event.target.value = "";
  });
  for (const type of ["dragover", "dragleave", "drop"]) document.addEventListener(type, onDrag);
}

function onDrag(event) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type === "drop") checkFiles(event.dataTransfer.files);
}
