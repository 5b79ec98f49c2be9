//! Rules 4-16 and 4-18: the verdict on one binding, and its finding.

use super::Judged;
use super::cursor::{Cursor, Node};
use super::targets::{Prepared, Targets};
use crate::advice::{Effort, advise};
use crate::binding::BindingId;
use crate::finding::ColumnValue;
use crate::finding::{CappedFindings, Finding, Place, Rule, Severity};
use crate::matching::{Matcher, Query};
use crate::registry::Resolution;
use crate::report::{Binding, Document, Origin, Status};
use crate::set::Set;
use crate::table::{CODE, Entry, RANGE, Table};
use crate::text::{bare, cut, quote};
use crate::value::WhiteSpace;

/// How many of a message's wrong values get a search for the value that was meant.
const SEARCHES: usize = 200;

/// One column/value pair. The value is as it is written.
#[derive(Clone, Copy, Debug)]
pub(super) struct Datum<'a> {
    pub query: Query<'a>,
    pub text: &'a str,
}

impl AsRef<str> for Datum<'_> {
    fn as_ref(&self) -> &str {
        self.text
    }
}

impl<'a> Datum<'a> {
    fn normalized(&self) -> std::borrow::Cow<'a, str> {
        self.query.value_type.map_or(WhiteSpace::Collapse, |of| of.white_space).apply(self.text)
    }
}

/// A binding on a node of the message.
pub(super) struct Subject<'a> {
    pub list: &'a str,
    pub constraining: bool,
    /// `None` for a run-time binding.
    pub declared: Option<BindingId>,
    pub data: &'a [Datum<'a>],
    /// False if an element that should give a value holds elements instead.
    pub has_values: bool,
    pub is_complex: bool,
    pub node: Node<'a>,
}

pub(super) struct Judge<'a> {
    set: &'a Set,
    pub log: CappedFindings,
    document: Document,
    targets: Targets<'a>,
    searches: usize,
    /// Room for keys and for wrong values.
    key: Vec<u8>,
    wrong: String,
}

impl<'a> Judge<'a> {
    pub fn new(set: &'a Set) -> Self {
        let document = Document { shown: set.show_bindings.then(Vec::new), ..Document::default() };
        Self {
            set,
            log: CappedFindings::new(&set.policy),
            document,
            targets: Targets::new(set),
            searches: 0,
            key: Vec::new(),
            wrong: String::new(),
        }
    }

    pub fn finish(self, file: &str) -> Judged {
        Judged {
            log: self.log,
            is_whole: false,
            document: Document { file: file.to_owned(), ..self.document },
            used: self.targets.finish(),
        }
    }

    /// Reports a fault of a node. `describe` runs only if the finding is listed.
    pub fn report(
        &mut self,
        rule: Rule,
        severity: Severity,
        cursor: &mut Cursor<'_>,
        node: Node<'_>,
        describe: impl FnOnce(Place, &Cursor<'_>) -> Finding,
    ) {
        self.log.add_with(rule, severity, || {
            let place = cursor.place(node.value);
            Finding { path: Some(cursor.path(node.attribute)), ..describe(place, cursor) }
        });
    }

    pub fn remark_on_set(&mut self, finding: Finding) {
        self.targets.note([finding]);
    }

    #[inline]
    pub fn judge(&mut self, subject: &Subject<'_>, cursor: &mut Cursor<'_>) {
        let number = self.targets.find(subject.list, subject.declared);
        let (mut prepared, mut has_incomplete) = (None, false);
        let status = match *self.targets.targets[number].resolution {
            Resolution::External => Status::Skipped,
            _ if !subject.has_values => Status::Skipped,
            Resolution::Unresolved(_) => Status::Unresolved,
            Resolution::Found(_) => {
                let index = *prepared.insert(
                    self.targets.prepare(number, subject.data.iter().map(|datum| datum.query)),
                );
                let Prepared { matcher, incomplete, .. } =
                    &self.targets.targets[number].prepared[index];
                has_incomplete = incomplete.is_some();
                // Rule 4-17, step 4: an empty value cannot be cast to a number or a date.
                let is_refused = |matcher: &Matcher| {
                    has_incomplete && !subject.is_complex && matcher.refuses_empty(subject.data)
                };
                if matcher.as_ref().is_ok_and(|matcher| {
                    matcher.matches(subject.data, &mut self.key) && !is_refused(matcher)
                }) {
                    Status::Matched
                } else {
                    Status::Unmatched
                }
            }
        };
        self.document.bindings += 1;
        let target = &mut self.targets.targets[number];
        target.tally.checked += usize::from(status != Status::Skipped);
        if status != Status::Matched
            || has_incomplete
            || !target.is_vetted
            || self.document.shown.is_some()
        {
            self.record(subject, cursor, number, prepared, status);
        }
    }

    /// All that a binding which simply matches does not need.
    #[inline(never)]
    fn record(
        &mut self,
        subject: &Subject<'_>,
        cursor: &mut Cursor<'_>,
        number: usize,
        prepared: Option<usize>,
        status: Status,
    ) {
        let (set, target) = (self.set, &mut self.targets.targets[number]);
        let valid =
            status != Status::Unresolved && (status != Status::Unmatched || !subject.constraining);
        self.document.skipped_bindings += usize::from(status == Status::Skipped);
        if !valid {
            self.document.invalid_bindings += 1;
            target.tally.invalid += 1;
            self.wrong.clear();
            for (index, datum) in subject.data.iter().enumerate() {
                self.wrong
                    .extend([if index > 0 { " / " } else { "" }, &cut(&datum.normalized(), 60)]);
            }
            target.tally.add_wrong(&self.wrong, 1);
        }
        let matcher = prepared.map(|index| &target.prepared[index].matcher);
        let incomplete = prepared.and_then(|index| target.prepared[index].incomplete.as_ref());
        let table = if let Resolution::Found(found) = &*target.resolution {
            Some(&*found.list.table)
        } else {
            None
        };
        let mut report =
            |rule: Rule,
             severity: Severity,
             describe: &mut dyn FnMut(Place, &Cursor<'_>) -> Finding| {
                self.log.add_with(rule, severity, || {
                    let finding = describe(cursor.place(subject.node.value), cursor);
                    Finding {
                        path: Some(cursor.path(subject.node.attribute)),
                        list: Some(describe_list(set, subject, table)),
                        ..finding
                    }
                });
            };
        if let Some(table) = table.filter(|table| {
            !std::mem::replace(&mut target.is_vetted, true) && table.is_stranger_to(subject.list)
        }) {
            report(Rule::WrongIdentifier, Severity::Error, &mut |place, _| {
                table.wrong_identifier(subject.list, place)
            });
        }
        match (status, &*target.resolution, matcher) {
            (Status::Skipped, Resolution::Found(_) | Resolution::Unresolved(_), _) => {
                report(Rule::ElementContent, Severity::Warning, &mut element_content)
            }
            (Status::Unresolved, Resolution::Unresolved(unresolved), _) => {
                report(Rule::UnresolvedCodeList, Severity::Error, &mut |place, _| {
                    unresolved.finding(subject.list, &set.registry, place)
                });
            }
            (Status::Matched, ..) => {
                let found = incomplete.and_then(|matcher| matcher.find(subject.data));
                if let Some(found) =
                    found.filter(|found| !(subject.is_complex && found.is_of_empty_cell()))
                {
                    report(Rule::MissingValue, Severity::Warning, &mut |place, _| {
                        found.finding(place)
                    });
                }
            }
            (Status::Unmatched, Resolution::Found(found), Some(Err(why))) => {
                let severity = if valid { Severity::Warning } else { Severity::Error };
                report(why.rule(), severity, &mut |place, _| why.finding(&found.list.table, place));
            }
            (Status::Unmatched, _, Some(Ok(matcher))) => {
                report(
                    Rule::CodeNotInList,
                    if valid { Severity::Note } else { Severity::Error },
                    &mut |place, _| {
                        self.searches += 1;
                        not_in_list(
                            subject,
                            matcher,
                            place,
                            if self.searches <= SEARCHES { Effort::Full } else { Effort::Quick },
                        )
                    },
                );
            }
            _ => {}
        }
        if let Some(shown) = &mut self.document.shown {
            shown.push(show(
                subject,
                cursor,
                matcher
                    .and_then(|matcher| matcher.as_ref().ok())
                    .filter(|_| status == Status::Matched),
                status,
                valid,
            ));
        }
    }
}

fn show(
    subject: &Subject<'_>,
    cursor: &mut Cursor<'_>,
    matcher: Option<&Matcher>,
    status: Status,
    valid: bool,
) -> Binding {
    let tag = cursor.place(subject.node.tag);
    let entries = |matcher: &Matcher| {
        matcher
            .rows(subject.data, usize::MAX)
            .into_iter()
            .map(|row| Entry::new(&matcher.list.table, row))
            .collect()
    };
    Binding {
        line: tag.line.unwrap_or(1),
        column: tag.column.unwrap_or(1),
        path: cursor.path(subject.node.attribute),
        origin: if subject.declared.is_some() { Origin::SchemaTime } else { Origin::RunTime },
        code_list: subject.list.to_owned(),
        constraining: subject.constraining,
        values: subject
            .data
            .iter()
            .map(|datum| ColumnValue::new(datum.query.column, datum.normalized()))
            .collect(),
        status,
        valid,
        entries: matcher.map(entries).unwrap_or_default(),
    }
}

/// "colors.csv, bound at t.xsd:12"
fn describe_list(set: &Set, subject: &Subject<'_>, table: Option<&Table>) -> String {
    let list = table.map_or_else(|| bare(subject.list), |table| table.place.brief());
    match subject.declared {
        Some(id) => format!("{list}, bound at {}", set.bound.declared(id).place.brief()),
        None => format!("{list}, bound by cli:codeListURI"),
    }
}

fn element_content(place: Place, cursor: &Cursor<'_>) -> Finding {
    let message = format!(
        "a binding on <{}> is skipped, since it needs a value where there is element content",
        bare(cursor.element_name())
    );
    Finding::new(Rule::ElementContent, place, message)
        .advise("bind the element that holds the value")
}

fn not_in_list(subject: &Subject<'_>, matcher: &Matcher, place: Place, effort: Effort) -> Finding {
    let list = matcher.list.table.name();
    let values: Vec<_> = subject.data.iter().map(Datum::normalized).collect();
    let values: Vec<&str> = values.iter().map(AsRef::as_ref).collect();
    let queries: Vec<_> = subject.data.iter().map(|datum| datum.query).collect();
    let mut message = match (queries.as_slice(), quote(values[0])) {
        ([only], value) if only.column == CODE => format!("{value} is not a code in {list}"),
        ([only], value) if only.column == RANGE => format!("{value} is in no range of {list}"),
        ([only], value) => format!("{value} is not in the column {} of {list}", quote(only.column)),
        _ => {
            let pairs: Vec<_> = queries
                .iter()
                .zip(&values)
                .map(|(query, value)| format!("{} {}", bare(query.column), quote(value)))
                .collect();
            format!("no entry of {list} has {}", pairs.join(" and "))
        }
    };
    if !subject.constraining {
        message += ", though the binding does not constrain";
    }
    Finding::new(Rule::CodeNotInList, place, message)
        .with_help(advise(matcher, &queries, &values, effort, crate::voice::Voice::Program).help)
}
