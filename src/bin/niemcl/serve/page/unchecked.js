// What checked a message's coded values, and the content that nothing checked.

/** The most unchecked items of one gap that are marked in the source. */
const MAX_MARKS_PER_GAP = 50;
const REASONS_FOR_CODES = ["no-list", "empty-list", "external-list"];
const REASON_TEXTS = {
  "no-list": "No list checks this code",
  "empty-list": "The list for this code is empty",
  "external-list": "The list for this code is checked elsewhere",
  undeclared: "No schema declares this",
  payload: "This is a message inside the message",
  construct: "This was not applied",
  "other-rules": "These rules were not run",
};

/** Counts the coded values by what checked them, as the HTML report does. */
function coverageOf({ summary, unchecked, documents: [{ findings, bindings }] }) {
  const reported = findings.filter(({ rule }) => rule === "unresolved-code-list").length;
  const unresolved = bindings?.filter(({ status }) => status === "unresolved").length ?? reported;
  const gaps = unchecked.filter(({ reason }) => REASONS_FOR_CODES.includes(reason));
  return {
    byList: summary.bindings - summary.skipped_bindings - unresolved,
    byEnumeration: summary.enumerated,
    // The values of an unresolved list are among the gaps only if its rule is allowed.
    byNothing: gaps.reduce((sum, gap) => sum + gap.count, reported ? unresolved : 0),
  };
}

function coverageList({ byList, byEnumeration, byNothing }) {
  const item = (number, text, className = "") =>
    element("li", { className }, element("strong", {}, number.toLocaleString("en")), ` ${text}`);
  return element(
    "ul",
    { className: "coverage", ariaLabel: "Coded values" },
    item(byList, "checked against a list"),
    item(byEnumeration, "checked against an enumeration"),
    item(byNothing, "checked by nothing", byNothing ? "unchecked" : ""),
  );
}

/**
 * Maps each gap, the largest first, to its marks in the source. A mark has the fields of a finding,
 * and only a gap's first mark has a message. A report without bindings places only the first item.
 */
function marksOfGaps({ unchecked, documents: [{ file, unchecked: items = [] }] }) {
  const keyOf = ({ reason, name, allowed }) => `${reason} ${allowed} ${name}`;
  const itemsByGap = groupBy(items, keyOf);
  const marksOf = (gap) => {
    const places = itemsByGap.get(keyOf(gap)) ?? [{ ...gap, value: gap.examples[0] }];
    // An item without a path, such as a file of rules, may have no place of its own in the message.
    const isPlaced = (item) => item.path || (gap.line && gap.file === file);
    const mark = ({ line, column, path, value }, index) => ({
      severity: "unchecked",
      rule: gap.reason,
      message: index ? null : `${gap.name}. ${REASON_TEXTS[gap.reason] ?? gap.reason}.`,
      line,
      column,
      valueOwner: value ? path : null,
      values: value ? [{ value }] : [],
    });
    return places.filter(isPlaced).slice(0, MAX_MARKS_PER_GAP).map(mark);
  };
  const gaps = [...unchecked].sort((a, b) => a.allowed - b.allowed || b.count - a.count);
  return new Map(gaps.map((gap) => [gap, marksOf(gap)]));
}

function showGaps(marksByGap, annotations) {
  const item = ([gap, marks]) => {
    const examples = gap.examples.map((value) => `"${value}"`).join(", ");
    const about = [REASON_TEXTS[gap.reason], examples].filter(Boolean).join(": ");
    const text = element(
      "div",
      {},
      element("strong", {}, `${printable(gap.name)} ×${gap.count.toLocaleString("en")}`),
      ` ${printable(about)}`,
      element("p", { className: "quiet" }, printable(gap.help)),
    );
    const tag = gap.allowed ? badge("note", "allowed") : badge("unchecked", gap.reason);
    return element("li", {}, tag, placeLink(marks[0]?.line, annotations.get(marks[0])), text);
  };
  byId("gaps").replaceChildren(...[...marksByGap].map(item));
  byId("gaps-card").hidden = marksByGap.size === 0;
}
