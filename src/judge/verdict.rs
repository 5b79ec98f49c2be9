//! Rules 4-16 and 4-18: the verdict on one binding, and the record of all of a message's.

use super::enumerated::EnumerationTallies;
use super::node::{Node, Remark};
use super::problem::{Circumstances, Problem};
use super::remarks::UndeclaredNames;
use super::roots::Roots;
use super::subject::Subject;
use super::used::UsedLists;
use crate::advice::Effort;
use crate::binding::BoundSchema;
use crate::finding::{CappedFindings, Fault, Finding, Rule};
use crate::registry::{Prepared, Resolution};
use crate::report::{Binding, Document, Origin, Status};
use crate::schema::TypeId;
use crate::set::Set;
use crate::source::Limit;
use crate::table::Entry;
use crate::text::{cut, kept};
use crate::voice::Voice;

/// How many of a message's wrong values get a search for the value that was meant.
const SEARCHES: usize = 200;

pub(crate) struct Judge<'a> {
    pub(super) set: &'a Set,
    bound: &'a BoundSchema,
    pub(super) roots: Roots<'a>,
    pub(super) findings: CappedFindings,
    pub(super) document: Document,
    pub(super) lists: UsedLists<'a>,
    pub(super) enumerations: EnumerationTallies,
    /// How many findings of `schema-invalid` there have been, listed or not.
    pub(super) violations: usize,
    /// The limit that has been exceeded, which ends the reading.
    pub(super) stop: Option<Fault>,
    /// What the IDs and keys of the current root count for under the `id-size` limit.
    pub(super) id_bytes: usize,
    pub(super) undeclared: UndeclaredNames,
    searches: usize,
    /// Room for keys and for wrong values.
    key: Vec<u8>,
    wrong: String,
}

/// What came of one binding.
#[derive(Clone, Copy)]
struct Outcome {
    status: Status,
    /// Its list, by its number among those used.
    list: usize,
    /// Its matcher, by its number among that list's.
    prepared: Option<usize>,
}

impl Outcome {
    fn is_valid(self, subject: &Subject<'_>) -> bool {
        match self.status {
            Status::Matched | Status::Skipped => true,
            Status::Unmatched => !subject.constraining,
            Status::Unresolved => false,
        }
    }
}

impl<'a> Judge<'a> {
    pub fn new(set: &'a Set) -> Self {
        Self {
            set,
            bound: BoundSchema::empty(),
            roots: Roots::default(),
            findings: CappedFindings::new(&set.policy),
            document: Document { shown: set.show_bindings.then(Vec::new), ..Document::default() },
            lists: UsedLists::new(set),
            enumerations: EnumerationTallies::default(),
            violations: 0,
            stop: None,
            id_bytes: 0,
            undeclared: UndeclaredNames::default(),
            searches: 0,
            key: Vec::new(),
            wrong: String::new(),
        }
    }

    #[inline]
    pub fn bound(&self) -> &'a BoundSchema {
        self.bound
    }

    pub fn show_bindings(&mut self) {
        self.document.shown = Some(Vec::new());
    }

    pub(super) fn use_schema(&mut self, bound: &'a BoundSchema) {
        self.bound = bound;
        self.lists.expect_bindings(bound.bindings.len());
    }

    pub fn voice(&self) -> Voice {
        self.set.policy.voice
    }

    #[inline]
    pub fn violations(&self) -> usize {
        self.violations
    }

    /// Ends the reading at the next event if `amount` is past `limit`.
    pub fn enforce(&mut self, limit: Limit, amount: usize, what: &str, node: &dyn Node) {
        let limits = &self.set.registry.limits;
        if !limits.allows(limit, amount) && self.stop.is_none() {
            self.stop = Some(limits.exceeded(limit, what, node.place()));
        }
    }

    #[inline]
    pub fn has_stopped(&self) -> bool {
        self.stop.is_some()
    }

    /// The error is the limit that has been exceeded.
    #[inline]
    pub fn go_on(&self) -> Result<(), Fault> {
        self.stop.as_ref().map_or(Ok(()), |fault| Err(fault.clone()))
    }

    pub fn hold_ids(&mut self, bytes: usize, node: &dyn Node) {
        self.id_bytes += bytes;
        // Their tables have offsets of 32 bits, whatever the limit.
        let amount = if self.id_bytes > i32::MAX as usize { usize::MAX } else { self.id_bytes };
        self.enforce(Limit::IdSize, amount, "the size of this message's IDs and keys", node);
    }

    pub fn release_ids(&mut self, bytes: usize) {
        self.id_bytes -= bytes;
    }

    /// Reports a break of the schema. `make` runs only if the finding is listed.
    pub fn report_violation(&mut self, make: impl FnOnce() -> Finding) {
        self.violations += 1;
        self.findings.add_with(Rule::SchemaInvalid, Rule::SchemaInvalid.severity(), make);
    }

    /// Reports a wrong value, for which `make` may search as hard as the message still deserves.
    pub fn report_searching(&mut self, rule: Rule, make: impl FnOnce(Effort) -> Finding) {
        self.violations += usize::from(rule == Rule::SchemaInvalid);
        self.findings.add_with(rule, rule.severity(), || {
            self.searches += 1;
            make(effort_after(self.searches))
        });
    }

    #[inline]
    pub fn count_enumerated(&mut self, list: TypeId) {
        self.document.enumerated += 1;
        self.enumerations.count(list);
    }

    /// Counts a value that has been counted as enumerated, and that its enumeration lacks.
    pub fn count_outsider(&mut self, list: TypeId, value: &str) {
        self.document.invalid_enumerated += 1;
        self.enumerations.count_outsider(list, value);
    }

    #[cold]
    pub fn report(&mut self, node: &dyn Node, remark: Remark) {
        self.findings.add_with(remark.rule, remark.severity, || remark.about(node));
    }

    /// Reports what has its place already.
    pub fn report_placed(&mut self, finding: Finding) {
        self.findings.add(finding);
    }

    /// Reports what is true of the set, and so is said once however many messages meet it.
    pub fn report_on_set(&mut self, finding: Finding) {
        self.lists.note([finding]);
    }

    #[inline]
    pub(super) fn judge(&mut self, subject: &Subject<'_>, node: &dyn Node) {
        let list = self.lists.find(subject.list, subject.declared);
        let mut outcome = Outcome { status: Status::Skipped, list, prepared: None };
        let mut is_plain_match = false;
        match *self.lists.get(list).resolution {
            Resolution::External => {}
            _ if !subject.has_values || self.lists.get(list).is_skipped => {}
            Resolution::Unresolved(_) => outcome.status = Status::Unresolved,
            Resolution::Found(_) => {
                let number = self.lists.prepare(list, subject.data.iter().map(|datum| datum.query));
                let prepared = &self.lists.get(list).prepared[number];
                let is_match = matches(prepared, subject, &mut self.key);
                is_plain_match = is_match && prepared.is_plain;
                outcome.status = if is_match { Status::Matched } else { Status::Unmatched };
                outcome.prepared = Some(number);
            }
        }
        self.document.bindings += 1;
        let used = self.lists.get_mut(list);
        used.tally.checked += usize::from(outcome.status != Status::Skipped);
        if !is_plain_match || !used.is_vetted || self.document.shown.is_some() {
            self.count(subject, outcome);
            if !self.lists.get(list).is_skipped {
                self.report_problems(subject, outcome, node);
            }
            self.show(subject, outcome, node);
        }
    }

    #[inline(never)]
    fn count(&mut self, subject: &Subject<'_>, outcome: Outcome) {
        self.document.skipped_bindings += usize::from(outcome.status == Status::Skipped);
        if outcome.is_valid(subject) {
            return;
        }
        self.document.invalid_bindings += 1;
        self.wrong.clear();
        for (index, datum) in subject.data.iter().enumerate() {
            if index > 0 {
                self.wrong += " / ";
            }
            self.wrong += &cut(&datum.normalized(), 60);
        }
        let tally = &mut self.lists.get_mut(outcome.list).tally;
        tally.invalid += 1;
        tally.add_wrong(&self.wrong, 1);
    }

    #[inline(never)]
    fn report_problems(&mut self, subject: &Subject<'_>, outcome: Outcome, node: &dyn Node) {
        let was_vetted = std::mem::replace(&mut self.lists.get_mut(outcome.list).is_vetted, true);
        let used = self.lists.get(outcome.list);
        let resolution = &*used.resolution;
        let stranger = match resolution {
            Resolution::Found(found)
                if !was_vetted
                    && self.set.registry.is_wrong_list(subject.list, &found.list.table) =>
            {
                Some(Problem::WrongIdentifier(&found.list.table))
            }
            _ => None,
        };
        let prepared = outcome.prepared.map(|number| &*used.prepared[number]);
        for problem in
            stranger.into_iter().chain(problem_of(subject, outcome.status, resolution, prepared))
        {
            self.findings.add_with(problem.rule(), problem.severity(subject), || {
                self.searches += usize::from(matches!(problem, Problem::NotInList(_)));
                let effort = effort_after(self.searches);
                problem.finding(&Circumstances {
                    set: self.set,
                    bound: self.bound,
                    subject,
                    resolution,
                    node,
                    effort,
                })
            });
        }
    }

    #[inline(never)]
    fn show(&mut self, subject: &Subject<'_>, outcome: Outcome, node: &dyn Node) {
        let Some(shown) = &mut self.document.shown else { return };
        let mut entries = Vec::new();
        if let (Status::Matched, Some(number)) = (outcome.status, outcome.prepared)
            && let Ok(matcher) = &self.lists.get(outcome.list).prepared[number].matcher
        {
            let rows = matcher.rows(subject.data, usize::MAX);
            entries.extend(rows.into_iter().map(|row| Entry::new(&matcher.list.table, row)));
        }
        let start = node.start();
        shown.push(Binding {
            line: start.line.unwrap_or(1),
            column: start.column.unwrap_or(1),
            path: node.path(),
            origin: if subject.declared.is_some() { Origin::SchemaTime } else { Origin::RunTime },
            code_list: kept(subject.list),
            constraining: subject.constraining,
            values: subject.values(),
            status: outcome.status,
            valid: outcome.is_valid(subject),
            entries,
        });
    }
}

fn effort_after(searches: usize) -> Effort {
    if searches <= SEARCHES { Effort::Full } else { Effort::Quick }
}

#[inline]
fn matches(prepared: &Prepared, subject: &Subject<'_>, key: &mut Vec<u8>) -> bool {
    let Ok(matcher) = &prepared.matcher else { return false };
    // Rule 4-17, step 4: an empty value cannot be cast to a number or a date. Only a list with
    // empty cells could match it.
    let is_refused = || {
        prepared.incomplete.is_some() && !subject.is_complex && matcher.refuses_empty(subject.data)
    };
    matcher.matches(subject.data, key) && !is_refused()
}

fn problem_of<'p>(
    subject: &Subject<'_>,
    status: Status,
    resolution: &'p Resolution,
    prepared: Option<&'p Prepared>,
) -> Option<Problem<'p>> {
    match (status, resolution) {
        (_, Resolution::External) => None,
        (Status::Skipped, _) => Some(Problem::ElementContent),
        (_, Resolution::Unresolved(unresolved)) => Some(Problem::Unresolved(unresolved)),
        (Status::Matched, _) => {
            if let Some(lapsed) = prepared?.matcher.as_ref().ok()?.lapsed(subject.data) {
                return Some(Problem::LapsedEntry(lapsed));
            }
            let found = prepared?.incomplete.as_ref()?.find(subject.data)?;
            let is_absent_child = subject.is_complex && found.is_of_empty_cell();
            (!is_absent_child).then_some(Problem::IncompleteEntry(found))
        }
        (_, Resolution::Found(found)) => Some(match &prepared?.matcher {
            Ok(matcher) => Problem::NotInList(matcher),
            Err(why) => Problem::Unmatchable(why, &found.list.table),
        }),
    }
}
