// A message's source, with each finding and each unchecked item marked in place.

const CONTEXT_LINES = 3;
const MIN_FOLDED_LINES = 8;
const LINES_PER_UNFOLD = 500;
const LONG_TEXT_LENGTH = 400;
const MAX_SHOWN_BYTES = 64 << 20;

/** The text of a file, as the service reads it; null if it is too large to show. */
async function decodeFile(file) {
  let stream = file.stream();
  const magic = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  if (magic[0] === 0x1f && magic[1] === 0x8b) {
    stream = stream.pipeThrough(new DecompressionStream("gzip"));
  }
  const chunks = [];
  const reader = stream.getReader();
  for (let size = 0, read; !(read = await reader.read()).done; chunks.push(read.value)) {
    size += read.value.length;
    if (size > MAX_SHOWN_BYTES) return reader.cancel().then(() => null);
  }
  const bytes = new Uint8Array(await new Blob(chunks).arrayBuffer());
  try {
    return new TextDecoder(encodingOf(bytes)).decode(bytes);
  } catch {
    return new TextDecoder().decode(bytes);
  }
}

function encodingOf(bytes) {
  if (bytes[0] === 0xfe || bytes[0] === 0) return "utf-16be";
  if (bytes[0] === 0xff || bytes[1] === 0) return "utf-16le";
  const head = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = head.match(/^<\?xml[^>]*encoding\s*=\s*["']([^"']+)/)?.[1] ?? "utf-8";
  // A declaration that reads as single bytes is not in UTF-16, whatever it says.
  return /^utf-16/i.test(declared) ? "utf-8" : declared;
}

/** Shows the source. Returns a map from each finding that has a line to its annotation. */
function showSource(text, findings) {
  const lines = text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/);
  const placed = findings.filter((finding) => finding.line);
  const byLine = groupBy(placed, (finding) => Math.min(finding.line, lines.length));
  const annotations = new Map();
  const rows = document.createDocumentFragment();
  let next = 1;
  for (const number of [...byLine.keys()].sort((a, b) => a - b)) {
    rows.append(...unmarkedLines(lines, next, number));
    rows.append(...markedLine(lines[number - 1], number, byLine.get(number), annotations));
    next = number + 1;
  }
  rows.append(...unmarkedLines(lines, next, lines.length + 1));
  byId("source").replaceChildren(rows);
  return annotations;
}

function row(number, ...parts) {
  const created = element("div", { className: "line" }, element("code", {}, ...parts));
  created.dataset.number = number;
  return created;
}

function rowsOf(lines, first, end) {
  return lines.slice(first - 1, end - 1).map((line, index) => row(first + index, ...unmarkedText(line)));
}

/** The lines from `first` up to `end`. The middle of a long stretch is folded. */
function unmarkedLines(lines, first, end) {
  if (end - first < 2 * CONTEXT_LINES + MIN_FOLDED_LINES) return rowsOf(lines, first, end);
  const [from, to] = [first + CONTEXT_LINES, end - CONTEXT_LINES];
  return [...rowsOf(lines, first, from), fold(lines, from, to), ...rowsOf(lines, to, end)];
}

function fold(lines, first, end) {
  const label = `Show ${countLabel(end - first, "more line")}`;
  const button = element("button", { className: "link fold", type: "button" }, label);
  button.addEventListener("click", () => {
    const stop = Math.min(end, first + LINES_PER_UNFOLD);
    const rows = rowsOf(lines, first, stop);
    button.replaceWith(...rows, ...(stop < end ? [fold(lines, stop, end)] : []));
    rows[0].tabIndex = -1;
    rows[0].focus();
  });
  return button;
}

/** Text without a finding. The middle of a long text, such as a base64 attachment, is left out. */
function unmarkedText(text) {
  if (text.length <= 2 * LONG_TEXT_LENGTH) return [printable(text)];
  const kept = LONG_TEXT_LENGTH / 2;
  const label = ` … ${countLabel(text.length - 2 * kept, "character")} … `;
  const elided = element("span", { className: "elided" }, label);
  return [printable(text.slice(0, kept)), elided, printable(text.slice(-kept))];
}

/** A long line is broken after each mark, so that each annotation stays beside its mark. */
function markedLine(line, number, findings, annotations) {
  const rows = [];
  let [parts, pending] = [[], []];
  let [done, index, column] = [0, 0, 1];
  const endRow = () => {
    rows.push(row(rows.length ? "" : number, ...parts), ...pending);
    [parts, pending] = [[], []];
  };
  // Past a character of two UTF-16 units, a column is no index into the line.
  if (!/[\ud800-\udbff]/.test(line)) findings.forEach((finding) => moveToValue(finding, line));
  for (const finding of findings.sort((a, b) => a.column - b.column)) {
    // The service counts characters, and JavaScript counts UTF-16 units.
    for (; column < finding.column && index < line.length; column++) {
      index += line.codePointAt(index) > 0xffff ? 2 : 1;
    }
    if (finding.column && index >= done) {
      if (pending.length && line.length > LONG_TEXT_LENGTH) endRow();
      const marked = markedText(line.slice(index, index + LONG_TEXT_LENGTH), finding);
      parts.push(...unmarkedText(line.slice(done, index)));
      parts.push(element("mark", { className: finding.severity }, printable(marked) || "\u00a0"));
      done = index + marked.length;
    }
    if (finding.fix) parts.push(element("span", { className: "suggestion" }, printable(finding.fix)));
    if (!finding.message) continue;
    annotations.set(finding, createAnnotation(finding));
    pending.push(annotations.get(finding));
  }
  parts.push(...unmarkedText(line.slice(done)));
  endRow();
  return rows;
}

/** An unchecked item is placed at its tag or key. This moves its mark to its value, if that is near. */
function moveToValue(mark, line) {
  if (!mark.valueOwner) return;
  const rest = line.slice(mark.column - 1, mark.column + LONG_TEXT_LENGTH);
  const attribute = rest.startsWith("<") && mark.valueOwner.match(/\/@([^/]+)$/)?.[1];
  const before = attribute
    ? [...rest.matchAll(/([^\s=]+)\s*=\s*["']/g)].find((found) => found[1] === attribute)
    : rest.match(/^(<[^>]*>\s*|"[^"]*"\s*:\s*"?)/);
  const offset = before ? before.index + before[0].length : 0;
  if (rest.startsWith(mark.values[0].value, offset)) mark.column += offset;
}

/** A finding has no end position, so this marks its value, or else the token at its start. */
function markedText(rest, finding) {
  const value = finding.values?.length === 1 ? finding.values[0].value : "";
  if (value && rest.startsWith(value)) return value;
  return rest.match(/^(<\/?[^\s<>/]*|"(\\.|[^"\\])*"|[^<>"',}\]]*)/)[0].trimEnd();
}

function createAnnotation(finding) {
  const about = element("p", { className: "quiet long" }, finding.rule);
  const label = finding.severity === "unchecked" ? "not checked" : finding.severity;
  if (finding.spec) about.append(` · ${finding.spec}`);
  if (finding.code_list) {
    about.append(" · ", element("a", { href: listLink(finding.code_list) }, "See the list"));
  }
  return element(
    "div",
    { className: `remark ${finding.severity}`, tabIndex: -1 },
    element("p", { className: "message" }, `${label}: ${printable(finding.message)}`),
    finding.help ? element("p", { className: "help" }, printable(finding.help)) : null,
    about,
  );
}
