//! The text report's table of unchecked content, and its table of the empty lists to supply.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter};

use super::{ListContent, Report, TextTable, Unchecked};
use crate::finding::UncheckedReason;
use crate::hint_style::{HintStyle, HintedSetting};
use crate::text::{printable, printable_name};

/// The most gaps of one reason that are named without a row of their own.
const MAX_NAMED: usize = 30;

/// Displays the largest gaps of each reason, and names the others. It is empty if there is no gap.
pub(super) struct GapTable<'a>(pub &'a Report);

/// Displays the identifiers of the empty lists that values are bound to, if there are any.
pub(super) struct EmptyLists<'a>(pub &'a Report);

impl GapTable<'_> {
    /// Each reason has rows of its own, so that many gaps of one cannot hide another. Codes without
    /// a list get the most, since each needs its own binding.
    fn max_rows(&self, gap: &Unchecked) -> usize {
        match gap.reason {
            _ if self.0.lists_all_gaps => usize::MAX,
            UncheckedReason::NoList if !gap.allowed => 10,
            _ => 2,
        }
    }

    fn rows(&self, f: &mut Formatter<'_>, gaps: &[&Unchecked]) -> fmt::Result {
        let widest = |of: fn(&&Unchecked) -> usize| gaps.iter().map(of).max().unwrap_or(0);
        let counts = widest(|gap| gap.count.to_string().len()).max("count".len());
        let reasons = widest(|gap| gap.marked_reason().len());
        let mut row = |count: &str, reason: &str, text: &str| {
            writeln!(f, "{count:>counts$}  {reason:<reasons$}  {text}")
        };
        row("count", "reason", "not checked")?;
        row("-----", "------", "-----------")?;
        for gap in gaps {
            row(&gap.count.to_string(), &gap.marked_reason(), &gap.describe())?;
            row("", "", &format!("  first at {}", printable(&gap.place.brief())))?;
            if !gap.allowed {
                row("", "", &format!("  help: {}", gap.help(self.0.hint_style)))?;
            }
        }
        writeln!(f)
    }

    fn names(&self, f: &mut Formatter<'_>, gaps: &[&Unchecked]) -> fmt::Result {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        gaps.iter().for_each(|gap| groups.entry((gap.allowed, gap.reason)).or_default().push(gap));
        writeln!(f, "{}:", self.0.more_gaps_notice(gaps.len()))?;
        for group in groups.values() {
            let name = |gap: &&&Unchecked| format!("{} ×{}", short_name(&gap.name), gap.count);
            let mut names: Vec<_> = group.iter().take(MAX_NAMED).map(name).collect();
            if group.len() > MAX_NAMED {
                names.push(format!("and {} more", group.len() - MAX_NAMED));
            }
            writeln!(f, "  {}: {}", group[0].marked_reason(), names.join(", "))?;
        }
        writeln!(f)
    }
}

/// A printable name without its namespace in braces, which is often most of a line.
fn short_name(name: &str) -> String {
    printable_name(name.rsplit_once('}').map_or(name, |(_, local)| local))
}

impl Display for GapTable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut seen = BTreeMap::<_, usize>::new();
        let (mut shown, rest): (Vec<_>, Vec<_>) =
            self.0.largest_gaps().into_iter().partition(|gap| {
                let seen = seen.entry((gap.allowed, gap.reason)).or_default();
                *seen += 1;
                *seen <= self.max_rows(gap)
            });
        // The order of the reasons puts the codes that need a list together, at the top.
        shown.sort_by_key(|gap| (gap.allowed, !gap.is_blocking(), gap.reason));
        if !shown.is_empty() {
            self.rows(f, &shown)?;
        }
        if rest.is_empty() { Ok(()) } else { self.names(f, &rest) }
    }
}

impl Display for EmptyLists<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut lists: Vec<_> = (self.0.tallies.by_identifier())
            .filter(|(_, tally)| tally.state == ListContent::Entries(0))
            .map(|(identifier, tally)| (identifier, tally.checked + tally.skipped))
            .filter(|(_, values)| *values > 0)
            .collect();
        if lists.is_empty() {
            return Ok(());
        }
        lists.sort_by_key(|(_, values)| std::cmp::Reverse(*values));
        let mut table = TextTable::new(["values", "URI of the empty list"], &[0]).uncut();
        lists
            .iter()
            .for_each(|(identifier, values)| table.push([&values.to_string(), *identifier]));
        let help = match self.0.hint_style {
            HintStyle::CommandLine => format!(
                "add to niemcl.toml a [[list]] with uri = \"URI\" and file = \"FILE\", or use {}",
                self.0.hint_style.name(HintedSetting::ListAs { identifier: "URI", file: "FILE" })
            ),
            HintStyle::Library => "call Builder::list(URI, FILE)".to_owned(),
        };
        writeln!(f, "{table}help: for each, {help}\n")
    }
}
