// The view that validates a message.

const beginCheckRequest = requestSequence();
/** The file that is being validated, or whose verdict is shown. */
let currentFile = null;

function showVerdict(tone, title, detail) {
  const heading = element("h2", {}, title);
  byId("verdict").replaceChildren(
    element("div", { className: `verdict ${tone}` }, heading, element("p", {}, detail)),
  );
}

/** Removes the verdict and outdates pending requests, since the message or the set has changed. */
function clearResult() {
  currentFile = null;
  byId("verdict").replaceChildren();
  for (const id of ["findings-card", "source-card", "set-findings-card"]) byId(id).hidden = true;
  return beginCheckRequest();
}

function requestReport(file, format) {
  const query = new URLSearchParams({ format, name: file.name });
  return service.request(`validate?${query}`, { method: "POST", body: file });
}

async function check(file) {
  const isLatest = clearResult();
  currentFile = file;
  showVerdict("note", "Checking…", file.name);
  try {
    const report = await (await requestReport(file, "json")).json();
    const text = await decodeFile(file).catch(() => null);
    if (isLatest()) showReport(report, file.name, text);
  } catch (error) {
    if (isLatest()) showVerdict("warning", "No verdict", error.message);
  }
}

function checkPasted() {
  // Pasted text is sent as UTF-8, so its XML declaration must say so.
  const declaration = /^(<\?xml[^>]*encoding\s*=\s*["'])[^"']+/;
  const text = byId("message").value.replace(declaration, "$1UTF-8");
  if (text.trim()) check(new File([text], "Pasted message"));
  else if (currentFile) check(currentFile);
  else showVerdict("note", "No message yet", "Paste one above, or choose its file.");
}

function checkFile(file) {
  if (!file) return;
  byId("message").value = "";
  location.hash = "#check";
  check(file);
}

function showReport(report, name, text) {
  const { findings, omitted } = report.documents[0];
  showSummary(report);
  byId("check-view").classList.add("has-report");
  byId("source-name").textContent = name;
  byId("source-card").hidden = text === null;
  const annotations = text === null ? new Map() : showSource(text, findings);

  const items = findings.map((finding) => findingItem(finding, annotations.get(finding)));
  if (omitted) items.push(element("p", { className: "quiet" }, `${omitted} more are not listed.`));
  byId("findings").replaceChildren(...items);
  byId("findings-card").hidden = items.length === 0;

  const title = `${countLabel(report.findings.length, "finding")} about the schemas and lists`;
  byId("set-findings-title").textContent = title;
  byId("set-findings").replaceChildren(...report.findings.map(setFindingItem));
  byId("set-findings-card").hidden = report.findings.length === 0;
  byId("set-findings-card").open = report.findings.some(({ severity }) => severity === "error");
}

function showSummary({ valid, summary }) {
  const checked = summary.bindings - summary.skipped_bindings + summary.enumerated;
  const invalid = summary.invalid_bindings + summary.invalid_enumerated;
  const parts = [`${countLabel(checked, "value")} checked`];
  if (invalid) parts.push(`${invalid} invalid`);
  if (summary.skipped_bindings) parts.push(`${summary.skipped_bindings} skipped`);
  if (summary.errors && summary.errors !== invalid) parts.push(countLabel(summary.errors, "error"));
  if (summary.warnings) parts.push(countLabel(summary.warnings, "warning"));
  const detail = parts.join(", ");
  if (!valid) showVerdict("error", "Invalid", detail);
  else if (checked === 0) showVerdict("warning", "No code was checked", detail);
  else if (invalid) showVerdict("warning", "No error, but wrong values", detail);
  else showVerdict("good", "Valid", detail);
}

function findingItem(finding, annotation) {
  const label = finding.line ? `Line ${finding.line}` : "";
  let place = element("span", {}, label);
  let text = finding.message;
  if (annotation) {
    place = element("button", { className: "link", type: "button" }, label);
    place.addEventListener("click", () => {
      annotation.focus({ preventScroll: true });
      annotation.scrollIntoView({ block: "center" });
    });
  } else if (finding.help) {
    text += `; ${finding.help}`;
  }
  return element("li", {}, badge(finding.severity), place, element("span", {}, printable(text)));
}

function setFindingItem(finding) {
  const place = finding.line ? `${finding.file}:${finding.line}` : finding.file;
  const about = [place, finding.rule, finding.help].filter(Boolean).join(" · ");
  const quiet = element("p", { className: "quiet" }, printable(about));
  return element("li", {}, badge(finding.severity), " ", printable(finding.message), quiet);
}

async function saveReport() {
  try {
    const href = URL.createObjectURL(await (await requestReport(currentFile, "html")).blob());
    element("a", { href, download: "code-list-report.html" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    showNotice(`The report was not saved. ${error.message}`);
  }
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
    else clearResult();
  });
  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", (event) => {
    checkFile(event.target.files[0]);
    // Otherwise choosing the same file again, after a correction, would fire no event.
    event.target.value = "";
  });
  byId("save").addEventListener("click", saveReport);
  for (const type of ["dragover", "dragleave", "drop"]) document.addEventListener(type, onDrag);
}

function onDrag(event) {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
  if (event.type !== "drop") return;
  const { files } = event.dataTransfer;
  if (files.length === 1) return checkFile(files[0]);
  clearResult();
  showVerdict("warning", "No verdict", "Drop one file at a time.");
}
