//! Rules 4-16 and 4-18: whether one binding is valid, and what is reported if it is not.

use super::instance::BindingInstance;
use super::list_cache::ListCache;
use super::problem::{BindingProblem, ProblemContext};
use crate::advice::SearchEffort;
use crate::binding::BoundSchema;
use crate::catalog::Catalogs;
use crate::finding::{Rule, UncheckedReason};
use crate::registry::{ListResolution, PreparedMatcher};
use crate::report::{Binding, Origin, Status};
use crate::set::ValidationSet;
use crate::sink::{FindingSink, MessageNode};
use crate::table::Entry;
use crate::text::{truncate, truncate_for_report};

/// Checks the bindings of one message against their lists.
pub(crate) struct BindingChecker<'a> {
    set: &'a ValidationSet,
    /// The schema of the root that is being read.
    pub(super) bound: &'a BoundSchema,
    lists: ListCache<'a>,
    /// The reasons for which bindings have just been skipped. The driver takes them, and records the
    /// node as unchecked.
    pub skipped: Vec<UncheckedReason>,
    /// A buffer for the key that is looked up.
    key: Vec<u8>,
    /// A buffer for a wrong value, as the tally shows it.
    wrong: String,
}

/// The result of matching one binding.
#[derive(Clone, Copy)]
struct MatchResult {
    status: Status,
    /// The list's number in the [`ListCache`].
    list: usize,
    /// The matcher's number among that list's; `None` if no match was tried.
    matcher: Option<usize>,
}

impl MatchResult {
    fn is_valid(self, binding: &BindingInstance<'_>) -> bool {
        match self.status {
            Status::Matched | Status::Skipped => true,
            Status::Unmatched => !binding.constraining,
            Status::Unresolved => false,
        }
    }
}

impl<'a> BindingChecker<'a> {
    pub fn new(set: &'a ValidationSet, bound: &'a BoundSchema) -> Self {
        Self {
            set,
            bound,
            lists: ListCache::new(set),
            skipped: Vec::new(),
            key: Vec::new(),
            wrong: String::new(),
        }
    }

    /// From now on, binding ids are those of `bound`.
    pub fn use_schema(&mut self, bound: &'a BoundSchema) {
        self.bound = bound;
        self.lists.reset_binding_ids(bound.bindings.len());
    }

    /// From now on, lists are found through these catalogs, or else through the set's.
    pub fn use_catalogs(&mut self, catalogs: Option<&'a Catalogs>, sink: &mut FindingSink<'_>) {
        self.lists.use_catalogs(catalogs, sink);
    }

    /// Hands the tallies by list to the sink.
    pub fn finish(mut self, sink: &mut FindingSink<'_>) {
        self.lists.flush(sink);
    }

    /// Checks one binding. It is skipped if its list is external or a skipped empty one, or if its
    /// element has no value. It is invalid if its list is unresolved, or if it constrains and no
    /// entry matches.
    #[inline]
    pub(super) fn check(
        &mut self,
        binding: &BindingInstance<'_>,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        let list = self.lists.find(binding.list, binding.declared, sink);
        let mut result = MatchResult { status: Status::Skipped, list, matcher: None };
        let mut is_plain_match = false;
        match *self.lists.get(list).resolution {
            ListResolution::External => {}
            _ if !binding.has_values || self.lists.get(list).is_skipped => {}
            ListResolution::Unresolved(_) => result.status = Status::Unresolved,
            ListResolution::Found(_) => {
                // Without its absent children, one binding has different columns from node to node.
                let has_fixed_columns =
                    |&id: &_| !binding.is_complex || !self.bound.declaration(id).ignores_absent;
                let number = self.lists.prepare(
                    list,
                    binding.declared.filter(has_fixed_columns),
                    binding.pairs.iter().map(|pair| pair.query),
                    sink,
                );
                let prepared = &self.lists.get(list).prepared[number];
                let is_match = matches(prepared, binding, &mut self.key);
                is_plain_match = is_match && prepared.never_warns;
                result.status = if is_match { Status::Matched } else { Status::Unmatched };
                result.matcher = Some(number);
            }
        }
        sink.document.bindings += 1;
        let cached = self.lists.get_mut(list);
        cached.tally.checked += usize::from(result.status != Status::Skipped);
        // Nearly every binding matches an ordinary entry, and needs nothing more.
        if !is_plain_match || !cached.is_identifier_checked || sink.document.kept_bindings.is_some()
        {
            self.count(binding, result, sink);
            if !self.lists.get(list).is_skipped {
                self.report_problems(binding, result, node, sink);
            }
            self.keep_for_report(binding, result, node, sink);
        }
    }

    #[inline(never)]
    fn count(
        &mut self,
        binding: &BindingInstance<'_>,
        result: MatchResult,
        sink: &mut FindingSink<'_>,
    ) {
        let is_skipped = usize::from(result.status == Status::Skipped);
        sink.document.skipped_bindings += is_skipped;
        self.lists.get_mut(result.list).tally.skipped += is_skipped;
        let reason = self.why_unchecked(binding, result);
        self.skipped.extend(reason.filter(|why| !self.skipped.contains(why)));
        if result.is_valid(binding) {
            return;
        }
        sink.document.invalid_bindings += 1;
        self.wrong.clear();
        for (index, pair) in binding.pairs.iter().enumerate() {
            if index > 0 {
                self.wrong += " / ";
            }
            self.wrong += &truncate(&pair.normalized(), 60);
        }
        let tally = &mut self.lists.get_mut(result.list).tally;
        tally.invalid += 1;
        tally.add_wrong(&self.wrong, 1);
    }

    /// `None` if the binding was matched against its list, or has drawn an error.
    fn why_unchecked(
        &self,
        binding: &BindingInstance<'_>,
        result: MatchResult,
    ) -> Option<UncheckedReason> {
        let cached = self.lists.get(result.list);
        let is_allowed = |rule| self.set.policy.allowed.contains(&rule);
        let matcher = result.matcher.map(|number| &cached.prepared[number].matcher);
        match (result.status, &*cached.resolution, matcher) {
            (_, ListResolution::External, _) => Some(UncheckedReason::ExternalList),
            (Status::Skipped, ..) if cached.is_skipped => Some(UncheckedReason::EmptyList),
            (Status::Skipped, ..) => Some(UncheckedReason::Construct),
            (Status::Unresolved, ..) if is_allowed(Rule::UnresolvedCodeList) => {
                Some(UncheckedReason::NoList)
            }
            (_, _, Some(Err(why))) if !binding.constraining || is_allowed(why.rule()) => {
                Some(UncheckedReason::NoList)
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn report_problems(
        &mut self,
        binding: &BindingInstance<'_>,
        result: MatchResult,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        let was_checked =
            std::mem::replace(&mut self.lists.get_mut(result.list).is_identifier_checked, true);
        let cached = self.lists.get(result.list);
        let resolution = &*cached.resolution;
        let wrong_identifier = match resolution {
            ListResolution::Found(found)
                if !was_checked && self.set.registry.is_wrong_list(binding.list, found) =>
            {
                Some(BindingProblem::WrongIdentifier(&found.list.table))
            }
            _ => None,
        };
        let prepared = result.matcher.map(|number| &*cached.prepared[number]);
        let (set, bound) = (self.set, self.bound);
        let of_value = problem_of(binding, result.status, resolution, prepared);
        for problem in wrong_identifier.into_iter().chain(of_value) {
            let (rule, severity) = (problem.rule(), problem.severity(binding));
            let build = |effort| {
                problem.finding(&ProblemContext { set, bound, binding, resolution, node, effort })
            };
            match problem {
                BindingProblem::NotInList(_) => sink.report_wrong_value(rule, severity, build),
                _ => sink.report_with(rule, severity, || build(SearchEffort::Quick)),
            }
        }
    }

    /// Keeps the binding for `--show-bindings`.
    #[inline(never)]
    fn keep_for_report(
        &mut self,
        binding: &BindingInstance<'_>,
        result: MatchResult,
        node: &dyn MessageNode,
        sink: &mut FindingSink<'_>,
    ) {
        let Some(shown) = &mut sink.document.kept_bindings else { return };
        let mut entries = Vec::new();
        if let (Status::Matched, Some(number)) = (result.status, result.matcher)
            && let Ok(matcher) = &self.lists.get(result.list).prepared[number].matcher
        {
            let rows = matcher.rows(binding.pairs, usize::MAX);
            entries.extend(rows.into_iter().map(|row| Entry::new(&matcher.list.table, row)));
        }
        let start = node.start();
        shown.push(Binding {
            line: start.line.unwrap_or(1),
            column: start.column.unwrap_or(1),
            path: sink.paths.path_of(node),
            origin: if binding.declared.is_some() { Origin::SchemaTime } else { Origin::RunTime },
            code_list: truncate_for_report(binding.list),
            constraining: binding.constraining,
            values: binding.values(),
            status: result.status,
            valid: result.is_valid(binding),
            entries,
        });
    }
}

#[inline]
fn matches(prepared: &PreparedMatcher, binding: &BindingInstance<'_>, key: &mut Vec<u8>) -> bool {
    let Ok(matcher) = &prepared.matcher else { return false };
    // Rule 4-17, step 4: an empty value cannot be cast to a number or a date. Only a list with
    // empty cells could match it.
    let is_refused = || {
        prepared.incomplete.is_some() && !binding.is_complex && matcher.refuses_empty(binding.pairs)
    };
    matcher.matches(binding.pairs, key) && !is_refused()
}

fn problem_of<'p>(
    binding: &BindingInstance<'_>,
    status: Status,
    resolution: &'p ListResolution,
    prepared: Option<&'p PreparedMatcher>,
) -> Option<BindingProblem<'p>> {
    match (status, resolution) {
        (_, ListResolution::External) => None,
        (Status::Skipped, _) => Some(BindingProblem::ElementContent),
        (_, ListResolution::Unresolved(unresolved)) => Some(BindingProblem::Unresolved(unresolved)),
        (Status::Matched, _) => {
            if let Some(lapsed) = prepared?.matcher.as_ref().ok()?.match_not_in_force(binding.pairs)
            {
                return Some(BindingProblem::EntryNotInForce(lapsed));
            }
            let found = prepared?.incomplete.as_ref()?.find(binding.pairs)?;
            let is_absent_child = binding.is_complex && found.is_of_empty_cell();
            (!is_absent_child).then_some(BindingProblem::IncompleteEntry(found))
        }
        (_, ListResolution::Found(found)) => Some(match &prepared?.matcher {
            Ok(matcher) => BindingProblem::NotInList(matcher),
            Err(why) => BindingProblem::Unmatchable(why, &found.list.table),
        }),
    }
}
