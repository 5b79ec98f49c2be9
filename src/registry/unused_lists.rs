//! Which of the supplied lists go unused, and what each was probably meant for.

use std::path::Path;

use super::inputs::no_identifier_finding;
use super::list_names::{ListNames, WhyUnusable, same_name_warning};
use super::misspelled::{UnusedListWarning, known_identifiers, misspelling_warnings};
use super::resolve::{ListResolution, Registry};
use super::supplied::{ExplicitList, IdentifierSource, SuppliedList, Supplier};
use crate::catalog::IdentifierKind;
use crate::finding::{Finding, Rule, Severity};
use crate::formats::{ComponentUrn, DeclaredContents, WildcardUrn, identify, is_sdmx_urn};
use crate::hint_style::HintedSetting;
use crate::table::{Completeness, Table};
use crate::text::{quote, quote_all};

impl UnusedListWarning {
    /// Whether this only notes that no binding names some SDMX lists, and `identifier` is the URN
    /// of a component or has a wildcard, and so stands for lists that it does not name.
    pub fn may_be_needed_by(&self, identifier: &str) -> bool {
        (ComponentUrn::of(identifier).is_some() || WildcardUrn::of(identifier).is_some())
            && self.finding.severity == Severity::Note
            && self.identifiers.iter().any(|own| is_sdmx_urn(own))
    }
}

impl Registry {
    /// The warnings for unused lists, each with the best guess at what the list was meant for.
    /// `bound` holds the identifiers that the schema's bindings name.
    pub fn unused_list_warnings(&self, bound: &[&str]) -> Vec<UnusedListWarning> {
        let bound: &[_] = &self.with_sdmx_references(bound);
        let mut known = known_identifiers(bound, &self.catalogs);
        known.sort_unstable();
        known.dedup();
        // A catalog may map one list under several identifiers. Prefer to suggest the bound one.
        let (bound_identifiers, only_mapped): (Vec<_>, Vec<_>) =
            known.iter().partition(|known| bound.contains(known));
        let mut warnings = self.same_name_warnings(&bound_identifiers, bound);
        let hint_style = self.limits.hint_style;
        let unnamed = self
            .no_identifier_warnings()
            .into_iter()
            .map(|finding| UnusedListWarning { identifiers: Vec::new(), finding });
        let weaker_guesses = [
            self.same_name_warnings(&only_mapped, bound),
            misspelling_warnings(
                &self.explicit_lists,
                bound,
                &self.supplied,
                &self.catalogs,
                hint_style,
            ),
            unnamed.collect(),
            self.external_list_warnings(),
        ];
        for mut more in weaker_guesses {
            more.retain(|warning| {
                warnings.iter().all(|other| other.finding.place != warning.finding.place)
            });
            warnings.append(&mut more);
        }
        let unbound = self.unbound_list_notes(bound, &warnings);
        warnings.extend(unbound);
        warnings
    }

    /// `bound`, with the supplied SDMX lists and structures that it may stand for. A wildcard means
    /// the latest version. What a component needs is known only once it is resolved, so all count.
    fn with_sdmx_references<'a>(&'a self, bound: &[&'a str]) -> Vec<&'a str> {
        let supplied = self.supplied_identifiers();
        let latest = |identifier| WildcardUrn::of(identifier)?.latest(supplied.iter().copied());
        let mut used: Vec<_> = bound.iter().map(|&given| latest(given).unwrap_or(given)).collect();
        if bound.iter().any(|given| ComponentUrn::of(given).is_some()) {
            used.extend(supplied.into_iter().filter(|identifier| is_sdmx_urn(identifier)));
        }
        used
    }

    /// Reports each list that is skipped because its identifier is external.
    fn external_list_warnings(&self) -> Vec<UnusedListWarning> {
        let warning = |explicit: &ExplicitList| {
            let identifier = explicit.identifiers.iter().find(|own| self.is_external(own))?;
            let message = format!("this list is not used, since {} is external", quote(identifier));
            let finding = Finding::new(Rule::UnusedList, explicit.place.clone(), message)
                .advise("to check its values here, remove it from the external lists");
            let is_callers = explicit.list.as_ref()?.supplier == Supplier::Caller;
            let severity = if is_callers { Severity::Warning } else { Severity::Note };
            Some(UnusedListWarning {
                identifiers: Vec::new(),
                finding: finding.with_severity(severity),
            })
        };
        self.explicit_lists.iter().filter_map(warning).collect()
    }

    /// One note for each supplied file, folder or ZIP with lists that no binding names, and that have
    /// no finding in `said`. It is no warning, since a message may name any list.
    fn unbound_list_notes(
        &self,
        bound: &[&str],
        said: &[UnusedListWarning],
    ) -> Vec<UnusedListWarning> {
        let is_wanted = |explicit: &&ExplicitList| {
            // The settings may well fill in a list that the package offers to messages.
            let is_standing =
                explicit.list.as_ref().is_some_and(|list| list.supplier != Supplier::Caller);
            explicit.identifiers.iter().any(|own| {
                bound.contains(&own.as_str())
                    || (is_standing && self.catalogs.resolve(IdentifierKind::Uri, own).is_some())
            })
        };
        let wanted = self.explicit_lists.iter().filter(is_wanted).map(|explicit| &explicit.place);
        let settled: hashbrown::HashSet<_> =
            wanted.chain(said.iter().map(|warning| &warning.finding.place)).collect();
        let unbound: Vec<_> = self
            .explicit_lists
            .iter()
            .filter(|explicit| !settled.contains(&explicit.place))
            .collect();
        let inputs = unbound.chunk_by(|one, other| one.input == other.input);
        inputs.map(|lists| self.unbound_list_note(lists)).collect()
    }

    /// `lists` are those of one input, and at least one.
    fn unbound_list_note(&self, lists: &[&ExplicitList]) -> UnusedListWarning {
        let names = quote_all(lists.iter().filter_map(|explicit| explicit.identifiers.first()));
        let (message, file) = match lists {
            [only] => (
                format!("this list is not used: no binding names {names}"),
                only.place.file.as_str(),
            ),
            _ => (
                format!("{} lists in here are not used: no binding names {names}", lists.len()),
                "FILE",
            ),
        };
        let place = if let [only] = lists { &only.place } else { &lists[0].input };
        let setting =
            self.limits.hint_style.name(HintedSetting::ListAs { identifier: "URI", file });
        let help = format!(
            "unless a message or another list refers to it, say which list it is with {setting}"
        );
        UnusedListWarning {
            identifiers: lists.iter().flat_map(|explicit| explicit.identifiers.clone()).collect(),
            finding: Finding::new(Rule::UnusedList, place.clone(), message)
                .with_help(help)
                .with_severity(Severity::Note),
        }
    }

    /// A finding for each supplied file whose place `table` takes. An option is meant to replace
    /// a list of the settings, so that is only a note, unless `table` is empty or partial.
    pub(super) fn replaced_list_findings(&self, identifier: &str, table: &Table) -> Vec<Finding> {
        let Some((winner, others)) = self.supplied.candidates(identifier).split_first() else {
            return Vec::new();
        };
        let finding = |other: &SuppliedList| {
            let place = other.file()?.place();
            let message = format!(
                "this file is not used for {}, since {} takes its place",
                quote(identifier),
                table.place.file
            );
            let finding = Finding::new(Rule::UnusedList, place, message);
            // An SDMX file may be needed for its other lists and structures.
            let is_chosen_for_sdmx =
                is_sdmx_urn(identifier) && winner.identifier_source != other.identifier_source;
            Some(if winner.supplier == other.supplier && !is_chosen_for_sdmx {
                finding.advise("supply only one of them")
            } else if table.completeness() > other.completeness {
                finding
                    .advise("that file is empty or partial; make sure that it is the one you mean")
            } else {
                finding.with_severity(Severity::Note)
            })
        };
        let with_rows =
            others.iter().filter(|other| other.completeness != Completeness::MetadataOnly);
        with_rows.filter_map(finding).collect()
    }

    /// Whether to note that the user assigned `identifier` to a list that declares only others. An
    /// entry of the settings is a lasting choice, and draws the note only if its file has the name
    /// of another list and not of this one.
    pub fn doubts_assignment(&self, identifier: &str, table: &Table) -> bool {
        let candidates = self.supplied.candidates(identifier);
        let Some(list) = candidates.first() else { return false };
        // A binding may name its list by a file path, which neither that list nor its replacement is
        // expected to declare.
        let is_path = |file: &str| Path::new(file).starts_with(identifier);
        if list.identifier_source == IdentifierSource::Declared
            || !table.declares_only_other_identifiers(identifier)
            || is_path(&table.place.file)
            || candidates
                .iter()
                .filter_map(SuppliedList::file)
                .any(|file| is_path(&file.to_string()))
        {
            return false;
        }
        if list.supplier == Supplier::Caller && list.identifier_source == IdentifierSource::Assigned
        {
            return true;
        }
        let mut own = ListNames::default();
        own.add(&table.name());
        let has_name_of = |known: &str| {
            let mut names = ListNames::default();
            names.add_last_segment(known);
            names.intersects(&own)
        };
        let mut others =
            self.catalogs.uri_names().filter(|known| !table.metadata.declares_identifier(known));
        !has_name_of(identifier) && others.any(has_name_of)
    }

    /// The warnings for the lists in supplied folders and ZIPs that no identifier leads to.
    pub fn no_identifier_warnings(&self) -> Vec<Finding> {
        let explicit_lists =
            self.explicit_lists.iter().filter(|explicit| explicit.identifiers.is_empty());
        explicit_lists
            .map(|explicit| no_identifier_finding(&explicit.place, self.limits.hint_style))
            .collect()
    }

    /// Warns of each supplied list that is not `used`, and shares a name with an empty or
    /// unresolved list in `wanted`.
    fn same_name_warnings(&self, wanted: &[&str], used: &[&str]) -> Vec<UnusedListWarning> {
        let is_used = |explicit: &&ExplicitList| {
            explicit.identifiers.iter().any(|own| used.contains(&own.as_str()))
        };
        let unused: Vec<_> =
            self.explicit_lists.iter().filter(|explicit| !is_used(explicit)).collect();
        let mut warnings = Vec::new();
        if unused.is_empty() {
            return warnings;
        }
        for &identifier in wanted {
            let names = self.names_of(identifier);
            for explicit in unused.iter().filter(|explicit| explicit.names.intersects(&names)) {
                if !explicit.identifiers.iter().any(|own| own == identifier)
                    && let Some(why_unusable) = self.why_unusable(identifier)
                {
                    warnings.push(same_name_warning(
                        explicit,
                        identifier,
                        why_unusable,
                        self.limits.hint_style,
                    ));
                }
            }
        }
        warnings
    }

    /// The names of the list with this identifier.
    pub fn names_of(&self, identifier: &str) -> ListNames {
        let mut names = ListNames::default();
        names.add_last_segment(identifier);
        if let Some(file) = self.locate(identifier) {
            names.add_last_segment(&file.file_name());
            if let Ok(DeclaredContents::Lists(lists)) = identify(&file, &self.limits) {
                let own = lists.iter().filter(|list| list.metadata.declares_identifier(identifier));
                own.filter_map(|list| list.metadata.name.as_deref())
                    .for_each(|name| names.add(name));
            }
        }
        names
    }

    pub fn why_unusable(&self, identifier: &str) -> Option<WhyUnusable> {
        match &*self.resolve(identifier) {
            ListResolution::Found(found) if found.list.table.cells.is_empty() => {
                Some(WhyUnusable::Empty)
            }
            ListResolution::Unresolved(_) => Some(WhyUnusable::Unresolved),
            ListResolution::Found(_) | ListResolution::External => None,
        }
    }
}
