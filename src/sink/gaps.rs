//! The one way to pass over content of a message: [`FindingSink::pass_over`], which takes a reason.

use hashbrown::HashMap;

use super::{FindingSink, MessageNode};
use crate::finding::{Finding, FindingBuilder, Place, Rule, Severity, UncheckedReason};
use crate::hint_style::HintedSetting;
use crate::report::{MAX_UNCHECKED_NAMES, OTHER_NAMES, Unchecked, UncheckedItem, UncheckedRecord};
use crate::schema::PrefixTable;
use crate::text::{count, printable_name, trim, truncate, truncate_for_report};

/// The most characters of an example value.
const EXAMPLE_CHARS: usize = 100;

/// One item of content that is not checked.
#[derive(Clone, Copy)]
pub(crate) struct Gap<'g> {
    pub reason: UncheckedReason,
    pub name: GapName<'g>,
    pub value: Option<&'g str>,
    /// Whether the user has allowed its declaration or its type. The sink tests reasons and names.
    pub has_allowed_component: bool,
    /// Whether it is a value whose binding was skipped.
    pub is_bound: bool,
    /// For a construct without a rule of its own: the warning to give with the first item.
    pub warning: Option<GapWarning<'g>>,
}

/// The words of an `unchecked-content` warning.
#[derive(Clone, Copy)]
pub(crate) struct GapWarning<'g> {
    pub message: &'g str,
    pub help: &'g str,
}

/// What a gap is listed under.
#[derive(Clone, Copy)]
pub(crate) struct GapName<'g> {
    pub kind: NameKind,
    pub namespace: &'g str,
    pub local: &'g str,
}

/// How a [`GapName`] is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum NameKind {
    /// `prefix:Local`, with a prefix that the schemas declare.
    GlobalElement,
    GlobalAttribute,
    /// `{namespace}Local`. A message's own prefix is not used, since the message chooses it.
    Element,
    Attribute,
    /// A key, a part, a keyword or a file.
    Text,
}

/// The gaps of one message.
#[derive(Default)]
pub(super) struct MessageGaps {
    pub record: UncheckedRecord,
    /// The entry for each [`Gap::write_key`], so that a name is spelled only once.
    numbers: HashMap<Vec<u8>, usize>,
    key: Vec<u8>,
}

impl<'g> Gap<'g> {
    pub fn new(reason: UncheckedReason, name: GapName<'g>) -> Self {
        Self {
            reason,
            name,
            value: None,
            has_allowed_component: false,
            is_bound: false,
            warning: None,
        }
    }

    /// A place where `what` was not applied.
    pub fn construct(what: &'g str) -> Self {
        Self::new(UncheckedReason::Construct, GapName::text(what))
    }

    pub fn with_value(self, value: &'g str) -> Self {
        Self { value: Some(value), ..self }
    }

    fn write_key(&self, key: &mut Vec<u8>) {
        key.clear();
        key.extend([self.reason as u8, self.name.kind as u8, self.has_allowed_component.into()]);
        key.extend(self.name.namespace.as_bytes());
        // No UTF-8 text has this byte.
        key.push(0xff);
        key.extend(self.name.local.as_bytes());
    }
}

impl<'g> GapName<'g> {
    pub fn text(text: &'g str) -> Self {
        Self { kind: NameKind::Text, namespace: "", local: text }
    }

    /// An element that has no global declaration.
    pub fn element(namespace: &'g str, local: &'g str) -> Self {
        Self { kind: NameKind::Element, namespace, local }
    }

    fn is_global(self) -> bool {
        matches!(self.kind, NameKind::GlobalElement | NameKind::GlobalAttribute)
    }

    fn spell<'p>(self, prefixes: impl FnOnce() -> &'p PrefixTable) -> String {
        let Self { kind, namespace, local } = self;
        let at =
            if matches!(kind, NameKind::GlobalAttribute | NameKind::Attribute) { "@" } else { "" };
        match self.is_global().then(|| prefixes().prefix_of(namespace)).flatten() {
            _ if namespace.is_empty() => format!("{at}{local}"),
            Some(prefix) => format!("{at}{prefix}:{local}"),
            None => format!("{at}{{{namespace}}}{local}"),
        }
    }
}

impl FindingSink<'_> {
    /// Puts content that is not checked on the record.
    #[inline(never)]
    pub fn pass_over(&mut self, gap: Gap<'_>, node: &dyn MessageNode) {
        gap.write_key(&mut self.gaps.key);
        let number = match self.gaps.numbers.get(&self.gaps.key) {
            Some(&number) => number,
            None => self.add_entry(gap, node),
        };
        let entry = self.gaps.record.entry_mut(number);
        entry.count += 1;
        if let Some(value) = gap.value.filter(|_| entry.wants_example()) {
            entry.add_example(&truncate(trim(value), EXAMPLE_CHARS));
        }
        if self.document.kept_bindings.is_some() {
            let start = node.start();
            self.document.kept_unchecked.push(UncheckedItem {
                line: start.line.unwrap_or(1),
                column: start.column.unwrap_or(1),
                path: self.paths.path_of(node),
                reason: gap.reason,
                name: entry.name.clone(),
                value: gap.value.map(|value| truncate_for_report(trim(value))),
                allowed: entry.allowed,
            });
        }
        if entry.count == 1 && !entry.allowed {
            self.warn_of_gap(gap, number, node);
        }
    }

    #[cold]
    fn add_entry(&mut self, gap: Gap<'_>, node: &dyn MessageNode) -> usize {
        let name = gap.name.spell(|| self.set.schemas.prefixes());
        let record = &mut self.gaps.record;
        let number = record.add(Unchecked {
            reason: gap.reason,
            allowed: gap.has_allowed_component || self.set.allowances.allow(gap.reason, &name),
            name: truncate_for_report(&name),
            count: 0,
            examples: Vec::new(),
            // Past the cap, most items join an entry that has its place already.
            place: Place::in_file(""),
            is_bindable: gap.name.is_global(),
            is_bound: gap.is_bound,
        });
        if record.entries()[number].count == 0 {
            record.entry_mut(number).place = node.place();
        }
        if self.gaps.numbers.len() < MAX_UNCHECKED_NAMES {
            self.gaps.numbers.insert(self.gaps.key.clone(), number);
        }
        number
    }

    #[cold]
    fn warn_of_gap(&mut self, gap: Gap<'_>, number: usize, node: &dyn MessageNode) {
        let (name, style) = (&self.gaps.record.entries()[number].name, self.hint_style());
        let (message, remedy) = match gap.warning {
            Some(GapWarning { message, help }) => (message.to_owned(), help.to_owned()),
            None if gap.reason == UncheckedReason::Payload => (
                format!(
                    "{} is a payload, {}, and is not judged",
                    printable_name(name),
                    match gap.name.kind {
                        NameKind::Text => "a message inside this one",
                        _ => "an element in content that the schema skips",
                    }
                ),
                format!("judge it with {}", style.name(HintedSetting::Payloads)),
            ),
            None => return,
        };
        let allow = style.name(HintedSetting::AllowUnchecked(&printable_name(name)));
        let help = format!("{remedy}, or accept this with {allow}");
        self.report(node, FindingBuilder::new(Rule::UncheckedContent, message, help));
    }

    /// Decides whether a message that was read to its end is complete, and applies `--deny-unchecked`.
    pub fn settle_completeness(&mut self) {
        let blocking = || self.gaps.record.entries().iter().filter(|entry| entry.is_blocking());
        self.document.is_complete = blocking().next().is_none();
        let Some(first) = blocking().next().filter(|_| self.policy.deny_unchecked) else { return };
        let describe =
            |entry: &Unchecked| format!("{} ({})", printable_name(&entry.name), entry.reason);
        let mut names: Vec<_> = blocking().take(3).map(describe).collect();
        if blocking().count() > names.len() {
            names.push(format!("and {} more", blocking().count() - names.len()));
        }
        let items = count(blocking().map(|entry| entry.count).sum(), "item");
        let message =
            format!("this message is not complete, with {items} not checked: {}", names.join(", "));
        let allow =
            self.hint_style().name(HintedSetting::AllowUnchecked(&printable_name(&first.name)));
        let finding = Finding::new(Rule::UncheckedContent, first.place.clone(), message);
        let help = format!("close each gap, or accept it, as with {allow}");
        let finding = finding.with_severity(Severity::Error).with_help(help);
        // This one finding stands for all the gaps, so it is known only if each of them is.
        if blocking().any(|gap| self.is_new_gap(gap)) {
            self.findings.add(finding);
        } else {
            self.add(finding);
        }
    }

    /// Whether there is a baseline, and its run is not known to have had this gap.
    pub(super) fn is_new_gap(&self, gap: &Unchecked) -> bool {
        self.policy.baseline.as_ref().is_some_and(|baseline| {
            gap.name == OTHER_NAMES || !baseline.may_have_gap(gap.reason, &gap.name)
        })
    }
}
