//! Refusing circular definitions, so that no other walk over the model has to guard against them.

use super::model::{DocumentOffset, Model, Term, Variety};
use crate::finding::{Fault, Finding, Rule};
use crate::source::SourceText;
use crate::text::{printable_name, truncate};
use crate::xml::{NameId, tag_place};

/// A component in a cycle, as the finding names it.
struct CycleMember {
    name: Option<NameId>,
    defined_at: DocumentOffset,
}

impl Model {
    /// Attribute groups are not checked: XSD 1.1 allows them cycles, and `Attributes` copes with
    /// those.
    pub(super) fn refuse_cycles(&self, sources: &[&SourceText]) -> Result<(), Fault> {
        let cycles = [
            ("derivation of types", self.cycle_of_types()),
            ("substitution groups", self.cycle_of_heads()),
            ("model groups", self.cycle_of_groups()),
        ];
        let Some((what, cycle)) = cycles.into_iter().find(|(_, cycle)| !cycle.is_empty()) else {
            return Ok(());
        };
        let names = cycle.iter().chain(cycle.first()).filter_map(|label| label.name);
        let names: Vec<_> = names.map(|name| printable_name(self.names.local(name))).collect();
        let message = format!("circular {what}: {}", truncate(&names.join(" → "), 300));
        let place = tag_place(sources[cycle[0].defined_at.document], cycle[0].defined_at.offset);
        let finding = Finding::new(Rule::InvalidSchema, place, message);
        Err(finding.advise("make one of them refer to something outside the circle").into())
    }

    fn cycle_of_types(&self) -> Vec<CycleMember> {
        let cycle = find_cycle(self.types.len(), |node, next| {
            next.extend(self.types[node].base.map(|base| base.index()));
            match &self.types[node].variety {
                Variety::SubsetOf(other) | Variety::List(other) => next.push(other.index()),
                Variety::Union(members) => next.extend(members.iter().map(|member| member.index())),
                Variety::Unknown | Variety::Builtin(_) | Variety::ComplexContent { .. } => {}
            }
        });
        let label = |node: usize| CycleMember {
            name: self.types[node].name,
            defined_at: self.types[node].defined_at.unwrap_or_default(),
        };
        cycle.into_iter().flatten().map(label).collect()
    }

    fn cycle_of_heads(&self) -> Vec<CycleMember> {
        let cycle = find_cycle(self.elements.len(), |node, next| {
            next.extend(self.elements[node].heads.iter().map(|head| head.index()))
        });
        let label = |node: usize| CycleMember {
            name: Some(self.elements[node].name),
            defined_at: self.elements[node].defined_at,
        };
        cycle.into_iter().flatten().map(label).collect()
    }

    fn cycle_of_groups(&self) -> Vec<CycleMember> {
        let cycle = find_cycle(self.groups.len(), |node, next| {
            let mut particles = Vec::from_iter(&self.groups[node].content);
            while let Some(particle) = particles.pop() {
                match &particle.term {
                    Term::Group(group) => next.push(group.index()),
                    Term::Compound(_, inner) => particles.extend(inner),
                    _ => {}
                }
            }
        });
        let label = |node: usize| CycleMember {
            name: Some(self.groups[node].name),
            defined_at: self.groups[node].defined_at,
        };
        cycle.into_iter().flatten().map(label).collect()
    }
}

/// The nodes of some cycle. `edges` appends a node's successors.
fn find_cycle(nodes: usize, edges: impl Fn(usize, &mut Vec<usize>)) -> Option<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Not,
        OnPath,
        Done,
    }
    let mut visits = vec![Visit::Not; nodes];
    let (mut path, mut waiting): (Vec<usize>, Vec<usize>) =
        (Vec::new(), (0..nodes).rev().collect());
    // For each node on the path, how many were waiting before its successors were added.
    let mut marks = Vec::new();
    loop {
        while marks.last() == Some(&waiting.len()) {
            marks.pop();
            visits[path.pop()?] = Visit::Done;
        }
        let node = waiting.pop()?;
        match visits[node] {
            Visit::Done => {}
            Visit::OnPath => {
                return Some(path.split_off(path.iter().position(|&other| other == node)?));
            }
            Visit::Not => {
                visits[node] = Visit::OnPath;
                path.push(node);
                marks.push(waiting.len());
                edges(node, &mut waiting);
            }
        }
    }
}
