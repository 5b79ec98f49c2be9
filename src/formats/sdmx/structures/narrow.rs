//! Narrows a component's list by its constraints.
//!
//! A code stays if every constraint allows it. A constraint allows the codes of its included
//! regions, less those of its excluded regions. What ties several components together cannot be
//! judged from one value, and draws a warning.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::constraint::{Constraint, CubeRegion, MemberSelection};
use super::search::CodedComponent;
use super::{Artefact, ArtefactContent};
use crate::finding::{Fault, Finding, Place, Rule};
use crate::formats::sdmx::inheritance::select;
use crate::formats::sdmx::items::{Item, items_of};
use crate::source::Limits;
use crate::table::{Cells, CodeSelection, ExcludingConstraint, Table, WellKnownColumn};
use crate::text::{printable_name, quote};

/// Applies constraints to the items of one component's list.
struct Narrower<'a> {
    component: &'a CodedComponent<'a>,
    items: &'a [Item],
    is_partial: bool,
    removes_prefix: bool,
    warnings: Vec<Finding>,
}

impl CodedComponent<'_> {
    pub fn has_constraints(&self) -> bool {
        !self.constraints.is_empty()
    }

    pub fn constraint_places(&self) -> impl Iterator<Item = &Place> {
        self.constraints.iter().map(|constraint| &constraint.place)
    }

    /// `list`, with only the codes that the constraints allow.
    pub fn narrow(&self, list: &Table, limits: &Limits) -> Result<Table, Fault> {
        let items = &items_of(list);
        let mut narrower = Narrower {
            component: self,
            items,
            is_partial: list.metadata.is_partial,
            removes_prefix: false,
            warnings: Vec::new(),
        };
        let mut excluded_by = vec![None; items.len()];
        for artefact in &self.constraints {
            let Some(allowed) = narrower.allowed_codes(artefact) else { continue };
            let constraint = Arc::new(ExcludingConstraint {
                name: artefact.name(),
                place: artefact.place.clone(),
            });
            for (item, excluded_by) in items.iter().zip(&mut excluded_by) {
                if !allowed.contains(item.code.as_str()) {
                    excluded_by.get_or_insert_with(|| Arc::clone(&constraint));
                }
            }
        }
        let code_of = |row: usize| {
            let prefix = if narrower.removes_prefix { items[row].prefix_length } else { 0 };
            items[row].code.get(prefix..).unwrap_or_default()
        };
        let kept: Vec<_> = (0..items.len()).filter(|&row| excluded_by[row].is_none()).collect();
        let mut table = copy_entries(list, &kept, code_of, limits)?;
        for (row, constraint) in excluded_by.into_iter().enumerate() {
            table.excluded_codes.extend(constraint.map(|by| (code_of(row).to_owned(), by)));
        }
        for &row in &kept {
            table.excluded_codes.remove(code_of(row));
        }
        // The result is not the list whose identifiers it had.
        table.metadata.canonical_uri = Some(self.urn.clone());
        table.metadata.version_uri = None;
        table.metadata.location_uris.clear();
        table.extension_warnings.append(&mut narrower.warnings);
        Ok(table)
    }
}

/// A list of the `rows` of `list`, each under the code that `code_of` gives it.
fn copy_entries<'a>(
    list: &'a Table,
    rows: &[usize],
    code_of: impl Fn(usize) -> &'a str,
    limits: &Limits,
) -> Result<Table, Fault> {
    let (code, parent) = (list.code_column(), list.well_known(WellKnownColumn::SubclassOf));
    let new_codes: HashMap<_, _> =
        rows.iter().map(|&row| (list.cells.text(row, code), code_of(row))).collect();
    let mut table = Table { cells: Cells::new(list.columns.len()), ..list.clone() };
    table.periods.clear();
    table.prefix_lengths.clear();
    for (new_row, &row) in rows.iter().enumerate() {
        // A code whose parent is excluded is at the top of the new list.
        let cells = list.cells.row(row).enumerate().map(|(column, cell)| {
            let holds_code = column == code || Some(column) == parent;
            if holds_code { new_codes.get(cell?).copied() } else { cell }
        });
        table.cells.push(cells, list.cells.line(row), &list.place.file, limits)?;
        table.periods.extend(list.periods.get(&row).map(|period| (new_row, period.clone())));
    }
    Ok(table)
}

impl<'a> Narrower<'a> {
    /// `None` if the constraint is not applied.
    fn allowed_codes(&mut self, artefact: &Artefact) -> Option<HashSet<&'a str>> {
        let ArtefactContent::Constraint(constraint) = &artefact.content else { return None };
        if let Some(why) = why_unusable(constraint) {
            self.warn(artefact, &why, "correct it, or supply the one that is whole and in force");
            return None;
        }
        self.warn_of_unknown_components(artefact, constraint);
        let (included, excluded): (Vec<_>, Vec<_>) =
            constraint.regions.iter().partition(|region| region.is_included);
        let mut allowed = if included.is_empty() { self.all_codes() } else { HashSet::new() };
        for region in &included {
            allowed.extend(self.codes_in(artefact, region).unwrap_or_else(|| self.all_codes()));
        }
        let mut ties_components = included.len() > 1 && self.is_tied_to_others(&included);
        for region in excluded {
            if self.is_tied_to_others(&[region]) {
                ties_components = true;
            } else if region.members.iter().all(|member| member.component == self.component.id) {
                let codes = self.codes_in(artefact, region).unwrap_or_default();
                allowed.retain(|code| !codes.contains(code));
            }
        }
        let help = "check the combinations of values with an SDMX tool";
        if ties_components {
            self.warn(artefact, "its cube regions tie that component to others", help);
        }
        if constraint.keyed_components.contains(&self.component.id) {
            self.warn(artefact, "it has a key set, which ties components together", help);
        }
        Some(allowed)
    }

    fn all_codes(&self) -> HashSet<&'a str> {
        self.items.iter().map(|item| item.code.as_str()).collect()
    }

    fn is_tied_to_others(&self, regions: &[&CubeRegion]) -> bool {
        let members = regions.iter().flat_map(|region| &region.members);
        let is_own = |member: &MemberSelection| member.component == self.component.id;
        members.clone().any(is_own) && !members.into_iter().all(is_own)
    }

    /// The component's codes within a region. `None` if the region does not select any by name.
    fn codes_in(&mut self, artefact: &Artefact, region: &CubeRegion) -> Option<HashSet<&'a str>> {
        let mut codes: Option<HashSet<_>> = None;
        let id = &self.component.id;
        for member in region.members.iter().filter(|member| member.component == *id) {
            let help = "check the periods with an SDMX tool";
            let Some(selection) = &member.selection else {
                self.warn(artefact, "it has a TimeRange", help);
                continue;
            };
            if member.has_periods {
                self.warn(artefact, "it has validFrom or validTo within a region", help);
                // A code that is excluded only for a time must not always be refused.
                if !region.is_included || matches!(selection, CodeSelection::AllBut(_)) {
                    continue;
                }
            }
            self.removes_prefix |= member.removes_prefix;
            self.warn_of_unknown_exclusion(artefact, region, selection);
            let selected = select(self.items, selection).map(|item| item.code.as_str());
            let is_kept = |code: &&str| codes.as_ref().is_none_or(|codes| codes.contains(code));
            codes = Some(selected.filter(is_kept).collect());
        }
        codes
    }

    /// A misspelled code in an exclusion leaves the code that was meant allowed.
    fn warn_of_unknown_exclusion(
        &mut self,
        artefact: &Artefact,
        region: &CubeRegion,
        selection: &CodeSelection,
    ) {
        let (CodeSelection::Only(values) | CodeSelection::AllBut(values)) = selection;
        if self.is_partial || region.is_included == matches!(selection, CodeSelection::Only(_)) {
            return;
        }
        let codes = self.all_codes();
        let mut patterns = values.iter().map(|value| value.pattern.as_str());
        if let Some(code) = patterns.find(|code| !code.contains('%') && !codes.contains(code)) {
            let why = format!("it excludes {}, which the list does not have", quote(code));
            self.warn(artefact, &why, "correct the code");
        }
    }

    fn warn_of_unknown_components(&mut self, artefact: &Artefact, constraint: &Constraint) {
        let members = constraint.regions.iter().flat_map(|region| &region.members);
        let mut ids = members.map(|member| member.component.as_str());
        if let Some(id) = ids.find(|id| !self.component.siblings.contains_key(*id)) {
            let why = format!("it names {}, which is no component of the structure", quote(id));
            self.warn(artefact, &why, "correct the id");
        }
    }

    fn warn(&mut self, artefact: &Artefact, why: &str, help: &str) {
        let message = format!(
            "the constraint {} is not fully applied to {}: {why}",
            artefact.name(),
            printable_name(&self.component.id)
        );
        let finding = Finding::new(Rule::UnappliedConstraint, artefact.place.clone(), message);
        let finding = finding.advise(help);
        if self.warnings.last() != Some(&finding) {
            self.warnings.push(finding);
        }
    }
}

fn why_unusable(constraint: &Constraint) -> Option<String> {
    let is_empty_exclusion = |region: &CubeRegion| !region.is_included && region.members.is_empty();
    if constraint.is_stub {
        Some("it is only an external reference".to_owned())
    } else if constraint.has_unknown_attachment {
        Some("it does not say what it is attached to".to_owned())
    } else if constraint.regions.iter().any(is_empty_exclusion) {
        Some("an excluded region names no component".to_owned())
    } else {
        let expired = constraint.validity.why_not_in_force().map(|why| format!("it {why}"));
        expired.or_else(|| constraint.ambiguity.clone())
    }
}
