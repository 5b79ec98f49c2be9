// Several files, or a ZIP of them: a row for each.

/** The files of a ZIP that are taken for messages. The others are checked only when they are opened. */
const MESSAGE_ENDING = /\.(xml|json|jsonld)(\.gz)?$/i;

async function isZip(file) {
  const start = await file.slice(0, 4).text().catch(() => "");
  return start === "PK\x03\x04" || start === "PK\x05\x06";
}

/** An entry is a `name` with its `file`, or with the `error` that there is in place of one. */
async function entriesOf(file) {
  if (!(await isZip(file))) return [{ name: file.name, file, isMessage: true }];
  const entry = ({ path, base64, error }) => {
    const name = `${file.name}/${path}`;
    if (error) return { name, error };
    const bytes = Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
    return { name, file: new File([bytes], name), isMessage: MESSAGE_ENDING.test(path) };
  };
  try {
    // Any set can unpack, so this works before one is chosen.
    const set = chosenSet() ?? sets[0];
    const response = await service.requestSet(set.name, "unzip", { method: "POST", body: file });
    const { files } = await response.json();
    return files.length ? files.map(entry) : [{ name: file.name, error: "This ZIP is empty." }];
  } catch (error) {
    return [{ name: file.name, error: error.message }];
  }
}

/** What a row says of its entry: the `tone` and `title` of a verdict, and a `detail`. */
async function outcomeOf({ file, error, isMessage }) {
  const failure = (detail) => ({ tone: "warning", title: "No verdict", detail });
  if (error) return failure(error);
  if (!isMessage) return { tone: "note", title: "Left out", detail: "It is not named as XML or JSON." };
  try {
    const report = await (await requestReport(file, {})).json();
    return { ...headlineOf(report), detail: describeCounts(report) };
  } catch (error) {
    return failure(error.message);
  }
}

function batchRow({ name, file }) {
  const label = file ? element("button", { className: "link", type: "button" }) : element("span");
  label.append(printable(name));
  const row = element("tr", {}, element("th", { scope: "row", className: "long" }, label));
  if (!file) return row;
  label.addEventListener("click", async () => {
    byId("batch").querySelector("[aria-current]")?.removeAttribute("aria-current");
    markCurrent(row, true);
    await checkMessage(file);
    byId("verdict").scrollIntoView({ block: "nearest" });
  });
  return row;
}

/** The messages are sent one at a time, so that a large ZIP does not crowd out other clients. */
async function checkBatch(entries, isLatest) {
  const rows = entries.map(batchRow);
  const body = document.createDocumentFragment();
  for (const row of rows) body.append(row);
  byId("batch").replaceChildren(body);
  byId("check-view").classList.add("has-report");
  byId("batch-card").hidden = false;
  const outcomes = [];
  for (const [index, entry] of entries.entries()) {
    byId("batch-title").textContent = `Checking ${index + 1} of ${entries.length}…`;
    const outcome = await outcomeOf(entry);
    if (!isLatest()) return;
    const verdict = element("td", {}, badge(outcome.tone, outcome.title));
    rows[index].append(verdict, element("td", { className: "quiet long" }, printable(outcome.detail)));
    outcomes.push(outcome);
  }
  byId("batch-title").textContent = countLabel(entries.length, "file");
  const byTitle = [...groupBy(outcomes, ({ title }) => title).values()];
  const tally = (same) => badge(same[0].tone, `${same[0].title}: ${same.length}`);
  byId("batch-tally").replaceChildren(...byTitle.map(tally));
}

function hideBatch() {
  byId("batch-card").hidden = true;
  byId("batch").replaceChildren();
  byId("batch-tally").replaceChildren();
}
