//! What reports say of unchecked content: the order of the gaps, and the remedy for each.

use std::cmp::Reverse;

use super::unchecked::OTHER_NAMES;
use super::{Report, Unchecked};
use crate::finding::UncheckedReason;
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::printable_name;

impl Report {
    /// The gaps with the most items first. Those that leave their messages complete come last.
    pub(crate) fn largest_gaps(&self) -> Vec<&Unchecked> {
        let mut gaps: Vec<_> = self.unchecked().iter().collect();
        gaps.sort_by_key(|gap| (gap.allowed, !gap.is_blocking(), Reverse(gap.count)));
        gaps
    }
}

impl Unchecked {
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
            UncheckedReason::Undeclared => {
                format!("add the schema that declares it with {}", setting(HintedSetting::Schema))
            }
            UncheckedReason::Payload => {
                format!("judge it with {}", setting(HintedSetting::Payloads))
            }
            UncheckedReason::Construct => {
                "resolve the finding that says what was not applied".to_owned()
            }
            UncheckedReason::OtherRules => "run these rules with another tool".to_owned(),
        }
    }
}
