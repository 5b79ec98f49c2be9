//! What reports say of unchecked content: the order of the gaps, and the remedy for each.

use std::cmp::Reverse;

use super::unchecked::OTHER_NAMES;
use super::{Report, Unchecked};
use crate::finding::{Finding, Rule, Severity, UncheckedReason};
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::{count, printable_name, quote};

/// GitHub shows ten annotations of each level for a step.
const MAX_NOTES: usize = 10;

/// Examples after the first are shown while all have at most so many characters.
const EXAMPLE_CHARS: usize = 60;

impl Report {
    /// The gaps with the most items first. Those that leave their messages complete come last.
    pub(crate) fn largest_gaps(&self) -> Vec<&Unchecked> {
        let mut gaps: Vec<_> = self.unchecked().iter().collect();
        gaps.sort_by_key(|gap| (gap.allowed, !gap.is_blocking(), Reverse(gap.count)));
        gaps
    }

    /// The largest gaps that keep messages from being complete, for formats that list only
    /// findings. As notes they fail no build, and the summary's counts of findings leave them out.
    pub(super) fn gap_notes(&self) -> Vec<Finding> {
        let mut gaps = self.largest_gaps();
        gaps.retain(|gap| gap.is_blocking());
        let shown = if self.lists_all_gaps { gaps.len() } else { gaps.len().min(MAX_NOTES) };
        let note = |gap: &&Unchecked| {
            let message = format!(
                "{} not checked ({}): {}",
                count(gap.count, "item"),
                gap.reason,
                gap.describe()
            );
            let note = Finding::new(Rule::UncheckedContent, gap.place.clone(), message);
            note.with_severity(Severity::Note).with_help(gap.help(self.hint_style))
        };
        let mut notes: Vec<_> = gaps[..shown].iter().map(note).collect();
        if let Some(last) = notes.last_mut().filter(|_| shown < gaps.len()) {
            last.message += &format!("; {}", self.more_gaps_notice(gaps.len() - shown));
        }
        notes
    }

    pub(super) fn more_gaps_notice(&self, more: usize) -> String {
        let setting = self.hint_style.name(HintedSetting::AllFindings);
        format!("{} not shown; {setting} shows all", count(more, "more gap"))
    }
}

impl Unchecked {
    /// The name and the examples, printable.
    pub(super) fn describe(&self) -> String {
        let name = printable_name(&self.name);
        let mut examples = Vec::new();
        let mut chars = 0;
        for value in &self.examples {
            chars += value.chars().count();
            if examples.is_empty() || chars <= EXAMPLE_CHARS {
                examples.push(quote(value));
            }
        }
        if examples.is_empty() { name } else { format!("{name}, such as {}", examples.join(", ")) }
    }

    /// The reason, marked if the user has accepted the gap.
    pub(super) fn marked_reason(&self) -> String {
        format!("{}{}", self.reason, if self.allowed { " (allowed)" } else { "" })
    }

    /// How to close this gap, or else to accept it. The text is printable.
    pub(crate) fn help(&self, style: HintStyle) -> String {
        let name = printable_name(&self.name);
        let remedy = self.remedy(&name, style);
        if !self.is_blocking() || (self.reason == UncheckedReason::NoList && self.is_bindable) {
            return remedy;
        }
        // A name that is cut or escaped would match nothing.
        let is_exact = name == self.name && name != OTHER_NAMES;
        let accepted = if is_exact { &name } else { self.reason.name() };
        format!(
            "{remedy}, or accept this with {}",
            style.name(HintedSetting::AllowUnchecked(accepted))
        )
    }

    fn remedy(&self, name: &str, style: HintStyle) -> String {
        let setting = |setting| style.name(setting);
        match self.reason {
            UncheckedReason::NoList if self.is_bound => format!(
                "it is bound, but its list or column cannot be used: supply the list with {}",
                setting(HintedSetting::List)
            ),
            UncheckedReason::NoList if self.is_bindable => match style {
                HintStyle::CommandLine => format!(
                    "add to niemcl.toml a [[bind]] with name = {name:?} and list = \"FILE\", or use {}=FILE",
                    setting(HintedSetting::Bind(name))
                ),
                HintStyle::Library => {
                    format!("give it a list with Builder::bind(Bind::new({name:?}, LIST))")
                }
            },
            UncheckedReason::NoList => format!(
                "it has no global declaration to bind: bind its type, add its schema with {}",
                setting(HintedSetting::Schema)
            ),
            UncheckedReason::EmptyList => {
                format!("its list is empty: supply yours with {}", setting(HintedSetting::List))
            }
            UncheckedReason::ExternalList => format!(
                "to check it here, use {} for its list in place of {}",
                setting(HintedSetting::List),
                setting(HintedSetting::External)
            ),
            // A construct with an element's name is a reference to an element that no schema declares.
            UncheckedReason::Construct if !name.starts_with('{') => {
                "correct what was not applied, as the finding about it says".to_owned()
            }
            UncheckedReason::Undeclared | UncheckedReason::Construct => {
                format!("add the schema that declares it with {}", setting(HintedSetting::Schema))
            }
            UncheckedReason::Payload => {
                format!("judge it with {}", setting(HintedSetting::Payloads))
            }
            UncheckedReason::OtherRules => "run these rules with another tool".to_owned(),
        }
    }
}
