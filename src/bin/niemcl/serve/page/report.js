// The report on one message: its verdict, its findings and its source.

/** Of findings that repeat one another, this many are marked in the source. */
const MAX_MARKED_REPEATS = 5;

function showVerdict(tone, title, detail, ...more) {
  const heading = element("h2", {}, title);
  byId("verdict").replaceChildren(
    element("div", { className: `verdict ${tone}` }, heading, element("p", {}, detail), ...more),
  );
}

function hideReport() {
  byId("verdict").replaceChildren();
  for (const card of ["findings", "gaps", "source", "set-findings"]) byId(`${card}-card`).hidden = true;
}

/** `text` is null if the message is too large to show. */
function showReport(report, file, text) {
  const { findings, omitted } = report.documents[0];
  showSummary(report, file);
  byId("check-view").classList.add("has-report");
  byId("source-name").textContent = printable(file.name);
  byId("source-card").hidden = text === null;
  const keyOf = ({ severity, rule, message, code_list }) => [severity, rule, code_list, message].join(" ");
  const groups = [...groupBy(findings, keyOf).values()];
  const marksByGap = marksOfGaps(report);
  const marks = [...groups.flatMap(marksOfRepeats), ...[...marksByGap.values()].flat()];
  const annotations = text === null ? new Map() : showSource(text, marks);
  showGaps(marksByGap, annotations);

  const items = groups.map((group) => findingItem(group, annotations.get(group[0])));
  byId("findings").replaceChildren(...items);
  byId("omitted").textContent = omitted ? `${countLabel(omitted, "more finding")} not listed` : "";
  byId("findings-card").hidden = items.length === 0;
  showSetFindings(report.findings);
}

/** Only the first of a group has a message, and so an annotation. */
function marksOfRepeats([first, ...repeats]) {
  const marked = repeats.slice(0, MAX_MARKED_REPEATS - 1);
  return [first, ...marked.map((repeat) => ({ ...repeat, message: null }))];
}

/** The tone and the title of a verdict, as in the HTML report. */
function headlineOf(report) {
  const { byList, byEnumeration } = coverageOf(report);
  const { summary } = report;
  if (summary.unjudged_documents && summary.unjudged_documents === summary.invalid_documents) {
    return { tone: "error", title: "Not judged, since the schema is broken" };
  }
  if (!report.valid) return { tone: "error", title: "Invalid" };
  if (report.documents[0].known) return { tone: "warning", title: "No new error" };
  if (byList + byEnumeration === 0) return { tone: "warning", title: "No code was checked" };
  if (summary.invalid_bindings + summary.invalid_enumerated) {
    return { tone: "warning", title: "No error, but wrong values" };
  }
  if (summary.incomplete_documents) return { tone: "warning", title: "No error, but not all was checked" };
  return { tone: "good", title: "Valid" };
}

function describeCounts({ summary, documents: [{ known }] }) {
  const wrong = summary.invalid_bindings + summary.invalid_enumerated;
  const parts = [countLabel(summary.errors, "error")];
  if (summary.warnings) parts.push(countLabel(summary.warnings, "warning"));
  if (known) parts.push(countLabel(known, "known finding"));
  if (wrong) parts.push(countLabel(wrong, "wrong value"));
  if (summary.unchecked) parts.push(`${countLabel(summary.unchecked, "item")} not checked`);
  return parts.join(", ");
}

function describeStructure({ summary }) {
  if (summary.json_structures) return "Order and occurrence are not judged in JSON.";
  if (!summary.structures) return "The structure was not judged.";
  return `The structure is ${summary.invalid_structures ? "invalid" : "valid"}.`;
}

function showSummary(report, file) {
  const { tone, title } = headlineOf(report);
  const detail = `${describeCounts(report)}. ${describeStructure(report)}`;
  const save = element("button", { id: "save", type: "button" }, "Save the report");
  save.addEventListener("click", () => saveReport(file));
  showVerdict(tone, title, detail, coverageList(coverageOf(report)), save);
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

function findingItem(group, annotation) {
  const [first] = group;
  const text = element("div", {}, printable(first.message));
  if (first.help) text.append(element("p", { className: "quiet" }, printable(first.help)));
  if (group.length > 1) text.append(repeatedPlaces(group));
  return element("li", {}, badge(first.severity), placeLink(first.line, annotation), text);
}

function repeatedPlaces(group) {
  const lines = [...new Set(group.map(({ line }) => line).filter(Boolean))];
  const summary = element("summary", {}, countLabel(group.length, "time"));
  const where = lines.length ? `${lines.length === 1 ? "Line" : "Lines"} ${lines.join(", ")}` : "";
  return element("details", { className: "quiet" }, summary, where);
}

function showSetFindings(findings) {
  const title = `${countLabel(findings.length, "finding")} about the schemas and lists`;
  byId("set-findings-title").textContent = title;
  byId("set-findings").replaceChildren(...findings.map(setFindingItem));
  byId("set-findings-card").hidden = findings.length === 0;
  byId("set-findings-card").open = findings.some(({ severity }) => severity === "error");
}

function setFindingItem(finding) {
  const place = finding.line ? `${finding.file}:${finding.line}` : finding.file;
  const about = [place, finding.rule, finding.help].filter(Boolean).join(" · ");
  const quiet = element("p", { className: "quiet" }, printable(about));
  return element("li", {}, badge(finding.severity), " ", printable(finding.message), quiet);
}

/** Today in the reader's time zone, as YYYY-MM-DD. */
function today() {
  const now = new Date();
  return new Date(now - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

async function saveReport(file) {
  try {
    const html = await (await requestReport(file, { format: "html" })).text();
    // The service's report has no date, so that one message always gives the same report.
    const dated = html.replace("</h1>", `</h1><span class="quiet">Checked on ${today()}</span>`);
    const href = URL.createObjectURL(new Blob([dated], { type: "text/html" }));
    const stem = file.name.split("/").pop().replace(/\.[a-z]+(\.gz)?$/i, "");
    element("a", { href, download: `${stem}-report-${today()}.html` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    showNotice(`The report was not saved. ${error.message}`);
  }
}
