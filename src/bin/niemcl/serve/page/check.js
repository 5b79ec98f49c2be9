// The view that validates a message.

/** Up to this many characters, the report is asked for the place of every unchecked item. */
const MAX_ITEMIZED_LENGTH = 2 << 20;
const beginCheckRequest = requestSequence();
/** The file that is being validated, or whose verdict is shown. */
let currentFile = null;

function showVerdict(tone, title, detail, ...more) {
  const heading = element("h2", {}, title);
  byId("verdict").replaceChildren(
    element("div", { className: `verdict ${tone}` }, heading, element("p", {}, detail), ...more),
  );
}

/** Removes the verdict and outdates pending requests, since the message or the set has changed. */
function clearResult() {
  currentFile = null;
  byId("verdict").replaceChildren();
  for (const card of ["findings", "gaps", "source", "set-findings"]) byId(`${card}-card`).hidden = true;
  return beginCheckRequest();
}

function requestReport(file, parameters) {
  const query = new URLSearchParams({ ...parameters, name: file.name });
  return service.request(`validate?${query}`, { method: "POST", body: file });
}

async function check(file) {
  const isLatest = clearResult();
  currentFile = file;
  showVerdict("note", "Checking…", file.name);
  try {
    const text = await decodeFile(file).catch(() => null);
    const isItemized = text !== null && text.length <= MAX_ITEMIZED_LENGTH;
    const report = await (await requestReport(file, { "show-bindings": isItemized })).json();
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
  const marksByGap = marksOfGaps(report);
  const marks = [...findings, ...[...marksByGap.values()].flat()];
  const annotations = text === null ? new Map() : showSource(text, marks);
  showGaps(marksByGap, annotations);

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

/** The tone and the title of a verdict, as in the HTML report. */
function headlineOf(report) {
  const { byList, byEnumeration } = coverageOf(report);
  const { summary } = report;
  if (summary.unjudged_documents && summary.unjudged_documents === summary.invalid_documents) {
    return { tone: "error", title: "Not judged, since the schema is broken" };
  }
  if (!report.valid) return { tone: "error", title: "Invalid" };
  if (byList + byEnumeration === 0) return { tone: "warning", title: "No code was checked" };
  if (summary.invalid_bindings + summary.invalid_enumerated) {
    return { tone: "warning", title: "No error, but wrong values" };
  }
  if (summary.incomplete_documents) return { tone: "warning", title: "No error, but not all was checked" };
  return { tone: "good", title: "Valid" };
}

function describeCounts({ summary }) {
  const wrong = summary.invalid_bindings + summary.invalid_enumerated;
  const parts = [countLabel(summary.errors, "error")];
  if (summary.warnings) parts.push(countLabel(summary.warnings, "warning"));
  if (wrong) parts.push(countLabel(wrong, "wrong value"));
  if (summary.unchecked) parts.push(`${countLabel(summary.unchecked, "item")} not checked`);
  return parts.join(", ");
}

function describeStructure({ summary }) {
  if (summary.json_structures) return "Order and occurrence are not judged in JSON.";
  if (!summary.structures) return "The structure was not judged.";
  return `The structure is ${summary.invalid_structures ? "invalid" : "valid"}.`;
}

function showSummary(report) {
  const { tone, title } = headlineOf(report);
  const detail = `${describeCounts(report)}. ${describeStructure(report)}`;
  showVerdict(tone, title, detail, coverageList(coverageOf(report)));
}

/** A line's number, which leads to its annotation in the source if it has one. */
function placeLink(line, annotation) {
  const label = line ? `Line ${line}` : "";
  if (!annotation) return element("span", {}, label);
  const link = element("button", { className: "link", type: "button" }, label);
  link.addEventListener("click", () => {
    annotation.focus({ preventScroll: true });
    annotation.scrollIntoView({ block: "center" });
  });
  return link;
}

function findingItem(finding, annotation) {
  const text = annotation || !finding.help ? finding.message : `${finding.message}; ${finding.help}`;
  const place = placeLink(finding.line, annotation);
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
    const href = URL.createObjectURL(await (await requestReport(currentFile, { format: "html" })).blob());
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
