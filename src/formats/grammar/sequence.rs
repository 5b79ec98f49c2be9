//! Matches an element's children, one at a time, to the sequence of its `Production`.

use super::production::{Cardinality, ChildRule, Production, SequenceItem, Versions};
use crate::text::{nearest, quote, quote_all};

/// How far an element's children have advanced through its sequence.
pub(super) struct SequencePosition<S: 'static> {
    production: &'static Production<S>,
    version: Versions,
    /// The index of the current `SequenceItem`.
    index: usize,
    /// A bit for each choice of the current item that a child has matched.
    matched: u64,
    /// The child that the last item without `after` took.
    branch: &'static str,
}

/// The item and the choice that accept a child.
pub(super) struct ChildMatch<S: 'static> {
    pub index: usize,
    pub rule: &'static ChildRule<S>,
    item: &'static SequenceItem<S>,
    choice_bit: u64,
}

impl<S> SequencePosition<S> {
    pub fn new(production: &'static Production<S>, version: Versions) -> Self {
        Self { production, version, index: 0, matched: 0, branch: "" }
    }

    fn remaining(&self) -> impl Iterator<Item = (usize, &'static SequenceItem<S>)> + use<S> {
        self.production.sequence().enumerate().skip(self.index)
    }

    fn applies(&self, item: &SequenceItem<S>) -> bool {
        item.after.is_empty() || item.after.contains(&self.branch)
    }

    /// The next item that accepts a child named `local`. The error is the help text for a child
    /// that no item accepts.
    pub fn match_child(&self, local: &str) -> Result<ChildMatch<S>, String> {
        let mut needed = None;
        for (index, item) in self.remaining() {
            let mut choices = item.choices_in(self.version).enumerate();
            let Some((choice, rule)) = choices.find(|(_, rule)| rule.local() == local) else {
                continue;
            };
            let choice_bit = 1 << choice;
            let is_full = match item.occurs {
                Cardinality::Once | Cardinality::Optional => self.matched != 0,
                Cardinality::AnyOrder => self.matched & choice_bit != 0,
                Cardinality::ZeroOrMore | Cardinality::OneOrMore => false,
            };
            if !self.applies(item) {
                needed = Some(format!("it needs {} before it", quote_all(item.after)));
            } else if index != self.index || !is_full {
                return Ok(ChildMatch { index, rule, item, choice_bit });
            } else if item.occurs == Cardinality::AnyOrder {
                needed = Some("it may occur only once; merge the two".to_owned());
            }
        }
        Err(needed.unwrap_or_else(|| self.help_for_unexpected(local)))
    }

    pub fn accept(&mut self, child: &ChildMatch<S>) {
        let earlier = if child.index == self.index { self.matched } else { 0 };
        (self.index, self.matched) = (child.index, earlier | child.choice_bit);
        if child.item.after.is_empty() {
            self.branch = child.rule.local();
        }
    }

    /// Each required item before the index `end` that no child has matched, as "<A> or <B>".
    pub fn missing_before(&self, end: usize) -> impl Iterator<Item = String> {
        let skipped = self.remaining().take_while(move |&(index, _)| index < end);
        skipped.filter_map(|(index, item)| {
            let is_missing = matches!(item.occurs, Cardinality::Once | Cardinality::OneOrMore)
                && self.applies(item)
                && (index != self.index || self.matched == 0);
            let choices = is_missing.then(|| item.choices_in(self.version))?;
            let names: Vec<_> = choices.map(|rule| format!("<{}>", rule.local())).collect();
            (!names.is_empty()).then(|| names.join(" or "))
        })
    }

    fn names(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for rule in self.production.sequence().flat_map(|item| item.choices_in(self.version)) {
            if !names.contains(&rule.local()) {
                names.push(rule.local());
            }
        }
        names
    }

    pub fn describe_children(&self) -> String {
        match self.names() {
            names if names.is_empty() => "it holds no elements".to_owned(),
            names => format!("its children are, in order, {}", quote_all(names)),
        }
    }

    fn help_for_unexpected(&self, local: &str) -> String {
        let names = self.names();
        match nearest(local, names.iter().copied()).filter(|_| !names.contains(&local)) {
            Some(meant) => format!("did you mean {}?", quote(meant)),
            None => self.describe_children(),
        }
    }
}
