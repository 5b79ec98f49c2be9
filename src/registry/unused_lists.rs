//! Which of the supplied lists go unused, and what each was probably meant for.

use super::inputs::no_identifier_finding;
use super::list_names::{ListNames, WhyUnusable, same_name_warning};
use super::misspelled::{UnusedListWarning, known_identifiers, misspelling_warnings};
use super::resolve::{ListResolution, Registry};
use super::supplied::ExplicitList;
use crate::finding::Finding;
use crate::formats::{DeclaredContents, identify};

impl Registry {
    /// The warnings for unused lists, each with the best guess at what the list was meant for.
    /// `bound` holds the identifiers that the schema's bindings name.
    pub fn unused_list_warnings(&self, bound: &[&str]) -> Vec<UnusedListWarning> {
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
        ];
        for mut more in weaker_guesses {
            more.retain(|warning| {
                warnings.iter().all(|other| other.finding.place != warning.finding.place)
            });
            warnings.append(&mut more);
        }
        warnings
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
