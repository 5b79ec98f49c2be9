//! Linking: from the syntax of a schema's documents to one `Model`.
//!
//! `register` first gives every global definition its id. `ComponentBuilder` then builds each
//! component, and `ReferenceResolver` looks up its references, so definitions can come in any order.

mod build;
mod builtin;
mod register;
mod resolve;

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use super::collected::CollectedDocuments;
use super::model::{Component, DocumentOffset, Model};
use super::syntax::DirectiveKind;
use super::type_facts::Schema;
use crate::finding::{Fault, FoldedFindings};
use crate::source::with_stack;
use crate::xml::{TreeElementId, XSD, XSI, tag_place};
use build::ComponentBuilder;
use register::{RegisteredGlobal, register, shadowed};
use resolve::ReferenceResolver;

/// The linked schema, and the components that the wanted global definitions became.
pub(crate) struct LinkOutput {
    pub schema: Schema,
    /// A definition in a chameleon document becomes one component for each including namespace.
    pub components: HashMap<GlobalNode, Vec<Component>>,
}

/// The XML element of a global definition.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GlobalNode {
    pub document: usize,
    pub node: TreeElementId,
}

impl<T> CollectedDocuments<T> {
    /// `reserved` namespaces get the first ids. Only definitions that are `wanted` are listed in
    /// [`LinkOutput::components`].
    pub fn link(
        &self,
        reserved: &[&str],
        wanted: &HashSet<GlobalNode>,
        findings: &mut FoldedFindings,
    ) -> Result<LinkOutput, Fault> {
        let mut model = Model::default();
        for uri in reserved {
            model.names.add_namespace(uri);
        }
        builtin::add_builtin_types(&mut model);
        let mut namespaces: HashSet<_> =
            self.used_documents.iter().map(|part| part.namespace.as_str()).chain([XSD]).collect();
        if namespaces.insert(XSI) {
            builtin::add_instance_attributes(&mut model);
        }
        let directives = self
            .used_documents
            .iter()
            .flat_map(|part| &self.documents[part.document].syntax.directives);
        let imported = directives
            .filter(|directive| directive.kind == DirectiveKind::Import)
            .map(|directive| &directive.namespace);
        model.absent_namespaces =
            imported.filter(|uri| !namespaces.contains(uri.as_str())).cloned().collect();
        model.partial_namespaces = self.partial_namespaces();
        model.unreadable_namespaces.clone_from(&self.unreadable);
        let registered = self.register_all(&mut model, findings);
        let sources: Vec<_> =
            self.documents.iter().map(|document| document.source.text()).collect();
        let mut builder = ComponentBuilder::new(
            &mut model,
            ReferenceResolver::new(&sources, namespaces, findings),
        );
        let mut components: HashMap<_, Vec<_>> = HashMap::new();
        for registered in registered {
            let defined_at =
                DocumentOffset { document: registered.document, offset: registered.global.offset };
            let node = GlobalNode { document: registered.document, node: registered.global.node };
            if let Some(component) =
                builder.build(&registered, defined_at).filter(|_| wanted.contains(&node))
            {
                components.entry(node).or_default().push(component);
            }
        }
        let untyped = builder.finish();
        model.refuse_cycles(&sources)?;
        model.join_substitution_groups(untyped);
        let sources = self.documents.iter().map(|document| Arc::clone(&document.source)).collect();
        Ok(LinkOutput { schema: Schema::new(model, sources), components })
    }

    /// The namespaces of which an included document was not found.
    fn partial_namespaces(&self) -> HashSet<String> {
        let lacks_include = |number: usize| {
            let mut links = self.documents[number].directives().iter().zip(&self.targets[number]);
            links.any(|(link, target)| link.kind != DirectiveKind::Import && target.is_none())
        };
        let partial = self.used_documents.iter().filter(|used| lacks_include(used.document));
        partial.map(|used| used.namespace.clone()).collect()
    }

    /// Registers ordinary definitions in the order found, and then redefinitions and overrides.
    fn register_all(
        &self,
        model: &mut Model,
        findings: &mut FoldedFindings,
    ) -> Vec<RegisteredGlobal<'_>> {
        let as_found: Vec<_> = self.used_documents.iter().collect();
        let (mut included_first, ranks) = (as_found.clone(), self.inclusion_ranks());
        included_first.sort_by_key(|part| ranks[part.document]);
        let globals = |number: usize| self.documents[number].syntax.globals.iter();
        let plain = as_found.into_iter().flat_map(|part| {
            globals(part.document)
                .filter(|global| global.replaces.is_none())
                .map(move |global| (part, global))
        });
        let replacing = included_first.into_iter().flat_map(|part| {
            globals(part.document)
                .filter(|global| global.replaces.is_some())
                .map(move |global| (part, global))
        });
        let mut registered = Vec::new();
        for (part, global) in plain.chain(replacing) {
            let document = &self.documents[part.document];
            match register(model, global, part, &document.syntax) {
                Some(new) => registered.push(new),
                None => findings
                    .push(shadowed(global, tag_place(document.source.text(), global.offset))),
            }
        }
        registered
    }

    /// Ranks each document above all the documents that it includes or redefines. In rank order,
    /// each redefinition finds the component that it replaces.
    fn inclusion_ranks(&self) -> Vec<usize> {
        fn visit<T>(
            documents: &CollectedDocuments<T>,
            number: usize,
            ranks: &mut [Option<usize>],
        ) -> usize {
            if let Some(rank) = ranks[number] {
                return rank;
            }
            // Documents may include each other.
            ranks[number] = Some(0);
            let links = documents.documents[number]
                .syntax
                .directives
                .iter()
                .zip(&documents.targets[number]);
            let included = links
                .filter(|(directive, _)| directive.kind != DirectiveKind::Import)
                .filter_map(|(_, target)| *target);
            let rank = included
                .map(|inner| 1 + with_stack(|| visit(documents, inner, ranks)))
                .max()
                .unwrap_or(0);
            *ranks[number].insert(rank)
        }
        let mut ranks = vec![None; self.documents.len()];
        (0..ranks.len()).map(|number| visit(self, number, &mut ranks)).collect()
    }
}
