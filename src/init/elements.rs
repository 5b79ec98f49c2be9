//! Finds the element that a court's policy names, and the lists that the package binds it to.

use super::court_policy::PolicyPathStep;
use crate::binding::{BoundSchema, ElementPlan};
use crate::check::covering_schemas;
use crate::schema::{Component, GlobalKind, ValueKind};
use crate::set::{GlobalIndex, GlobalName, ValidationSet};
use crate::text::same_folded_or_nearest;

/// The global declarations of a package, across all its schemas.
pub(super) struct PackageElements<'s> {
    globals: GlobalIndex<'s>,
    schemas: Vec<&'s BoundSchema>,
}

/// The element or attribute that a name or path in the policy refers to.
pub(super) struct ResolvedElement {
    /// The name or path as a `[[bind]]` entry must spell it.
    pub name: String,
    /// The lists to which the schema binds it already.
    pub lists: Vec<String>,
}

impl<'s> PackageElements<'s> {
    pub fn of(set: &'s ValidationSet) -> Self {
        Self {
            globals: GlobalIndex::of(&set.schemas),
            schemas: covering_schemas(set).into_iter().map(|schema| schema.bound()).collect(),
        }
    }

    /// The lists that the schemas bind, each once.
    pub fn bound_lists(&self) -> Vec<&'s str> {
        let mut lists = Vec::new();
        for bound in &self.schemas {
            lists.extend(bound.bindings.iter().map(|binding| binding.declaration.list.as_str()));
            lists.extend(bound.default_lists.iter().map(|list| list.identifier.as_str()));
        }
        lists.sort_unstable();
        lists.dedup();
        lists
    }

    /// The names of the elements that have a value and no binding, and that `is_wanted` picks.
    pub fn unbound(&self, is_wanted: impl Fn(&str) -> bool) -> Vec<String> {
        let named = self.of_kind(GlobalKind::Element).filter(|global| is_wanted(global.local));
        let is_unbound = |plan: &ElementPlan| {
            plan.bindings.is_empty() && !matches!(plan.values, ValueKind::Elements)
        };
        let unbound = named
            .filter(|&global| self.plans(global).next().is_some_and(|(_, plan)| is_unbound(plan)));
        unbound.map(|global| self.globals.spell(global)).collect()
    }

    /// Resolves a path from the policy. The error is the reason, for a comment in the draft.
    pub fn resolve_path(&self, steps: &[PolicyPathStep]) -> Result<ResolvedElement, String> {
        let path = steps.iter().map(|step| self.find(step)).collect::<Result<Vec<_>, _>>()?;
        let Some(&last) = path.last() else { return Err("it names no element".to_owned()) };
        for pair in path.windows(2) {
            if pair[1].kind == GlobalKind::Element && !self.can_be_child(pair[1], pair[0]) {
                return Err(format!("{} is never a child of {}", pair[1].local, pair[0].local));
            }
        }
        let mut lists = Vec::new();
        if let Some((bound, plan)) = self.plans(last).next() {
            if matches!(plan.values, ValueKind::Elements) {
                return Err(format!("{} holds other elements, not a value", last.local));
            }
            lists.extend(plan.bindings.iter().map(|&id| bound.declaration(id).list.clone()));
        }
        let names: Vec<_> = path.iter().map(|&global| self.globals.spell(global)).collect();
        Ok(ResolvedElement { name: names.join("/"), lists })
    }

    /// Finds a declaration by its local name. A policy's prefix is often wrong, so the prefix only
    /// chooses among several declarations of that name.
    fn find(&self, step: &PolicyPathStep) -> Result<GlobalName<'s>, String> {
        let named = |kind| {
            self.of_kind(kind).filter(|global| global.local == step.local).collect::<Vec<_>>()
        };
        let mut found = named(GlobalKind::Element);
        if found.is_empty() {
            found = named(GlobalKind::Attribute);
        }
        let in_schemas = self.globals.prefixes.namespaces(&step.prefix);
        for hinted in [step.namespace.as_slice(), in_schemas] {
            let is_hinted = |global: &GlobalName<'_>| {
                hinted.iter().any(|namespace| namespace == global.namespace)
            };
            if found.iter().any(is_hinted) {
                found.retain(is_hinted);
            }
        }
        match found.as_slice() {
            [only] => Ok(*only),
            [] => Err(self.why_absent(&step.local)),
            several => Err(format!("it could be {}", self.globals.spell_all(several))),
        }
    }

    fn why_absent(&self, local: &str) -> String {
        let locals: Vec<_> = self.of_kind(GlobalKind::Element).map(|global| global.local).collect();
        let meant = same_folded_or_nearest(local, locals.into_iter());
        match self.of_kind(GlobalKind::Element).find(|global| Some(global.local) == meant) {
            Some(meant) => format!(
                "the package has no element {local}; the nearest is {}",
                self.globals.spell(meant)
            ),
            None => format!("the package has no element {local}"),
        }
    }

    fn of_kind(&self, kind: GlobalKind) -> impl Iterator<Item = GlobalName<'s>> {
        self.globals.iter().filter(move |global| global.kind == kind)
    }

    /// An element's plan in each schema that has it.
    fn plans(
        &self,
        global: GlobalName<'s>,
    ) -> impl Iterator<Item = (&'s BoundSchema, &'s ElementPlan)> {
        self.schemas.iter().filter_map(move |&bound| {
            let name = bound.schema.names.find_expanded(global.namespace, global.local)?;
            Some((bound, bound.element_plan(bound.schema.globals(name).element?)))
        })
    }

    fn can_be_child(&self, child: GlobalName<'_>, parent: GlobalName<'_>) -> bool {
        let in_schema =
            |bound: &&BoundSchema| {
                let [child, parent] = [child, parent]
                    .map(|global| bound.schema.names.find_expanded(global.namespace, global.local));
                Some(bound.schema.can_be_child(
                    child?,
                    Component::Element(bound.schema.globals(parent?).element?),
                ))
            };
        self.schemas.iter().any(|bound| in_schema(bound) == Some(true))
    }
}
