//! The schemas that one message's roots have chosen, and which of their namespaces it used.

use hashbrown::HashMap;

use super::other_rules::MessageNames;
use super::{AvailableSchemas, CompiledSchema, RuleLanguage, SchemaStart};
use crate::catalog::Catalogs;
use crate::finding::{Fault, Finding};
use crate::schema::LoadStatus;
use crate::xml::{ExpandedName, NamespaceId};

/// The most undeclared roots of one message for which a similar name is searched.
const MAX_SEARCHED_ROOTS: usize = 64;

/// A finding about the set that a message has led to.
#[derive(Clone, Debug)]
pub(crate) struct SetFinding {
    pub finding: Finding,
    /// Set if the finding says that this namespace has no document. Each schema says so at its own
    /// first import, and a report needs it once.
    pub absent_namespace: Option<String>,
}

impl From<Finding> for SetFinding {
    fn from(finding: Finding) -> Self {
        Self { finding, absent_namespace: None }
    }
}

/// Chooses a schema for each root of one message.
pub(crate) struct SchemaChooser<'a> {
    schemas: &'a AvailableSchemas,
    catalogs: &'a Catalogs,
    /// The choices so far, by root name. A message may have very many roots, and choosing is slow.
    chosen: HashMap<ExpandedName, ChosenSchema<'a>>,
    /// The schemas that the message has used. The last is that of the root that is being read.
    used: Vec<UsedSchema<'a>>,
    undeclared_roots: usize,
    /// A schema that the message needs, and that cannot be used.
    broken: Option<Fault>,
}

/// The schema for one root.
#[derive(Clone)]
pub(crate) struct ChosenSchema<'a> {
    pub schema: &'a CompiledSchema,
    /// Advice for the user, if no schema declares the root.
    pub remedy: Option<String>,
}

/// A schema that a root chose, with the namespaces that the message used.
struct UsedSchema<'a> {
    schema: &'a CompiledSchema,
    /// For each of the schema's namespaces, its id if the message has used it.
    namespaces: Vec<Option<NamespaceId>>,
}

impl<'a> SchemaChooser<'a> {
    pub fn new(schemas: &'a AvailableSchemas, catalogs: &'a Catalogs) -> Self {
        let (chosen, used) = Default::default();
        Self { schemas, catalogs, chosen, used, undeclared_roots: 0, broken: None }
    }

    /// Chooses the schema of a root, and makes it the current schema. Fails if it is broken.
    pub fn choose(
        &mut self,
        namespace: &str,
        local: &str,
        warnings: &mut impl Extend<Finding>,
    ) -> Result<ChosenSchema<'a>, Fault> {
        let chosen = self.find(namespace, local, warnings);
        let chosen = chosen.inspect_err(|fault| self.broken = Some(fault.clone()))?;
        self.make_current(chosen.schema);
        Ok(chosen)
    }

    fn find(
        &mut self,
        namespace: &str,
        local: &str,
        warnings: &mut impl Extend<Finding>,
    ) -> Result<ChosenSchema<'a>, Fault> {
        let Self { schemas, catalogs, .. } = *self;
        let name = ExpandedName { namespace: namespace.to_owned(), local: local.to_owned() };
        if let Some(known) = self.chosen.get(&name) {
            return Ok(known.clone());
        }
        let (start, remedy) = match schemas.start_declaring(namespace, local) {
            Some(start) => {
                if let SchemaStart::TopLevel(_) = start {
                    warnings.extend(schemas.ambiguity_warning(namespace, local, catalogs));
                }
                (start, None)
            }
            None if self.undeclared_roots == MAX_SEARCHED_ROOTS => {
                let schema = schemas.compiled(schemas.start_for_namespace(namespace)?, catalogs)?;
                return Ok(ChosenSchema { schema, remedy: None });
            }
            None => {
                self.undeclared_roots += 1;
                (schemas.start_for_undeclared(namespace, local)?, schemas.remedy(namespace, local))
            }
        };
        let chosen = ChosenSchema { schema: schemas.compiled(start, catalogs)?, remedy };
        self.chosen.insert(name, chosen.clone());
        Ok(chosen)
    }

    /// From now on, namespace ids are those of `schema`.
    pub fn make_current(&mut self, schema: &'a CompiledSchema) {
        let used = match self.used.iter().position(|used| std::ptr::eq(used.schema, schema)) {
            Some(index) => self.used.remove(index),
            None => {
                let count = schema.bound().schema.names.namespaces().count();
                UsedSchema { schema, namespaces: vec![None; count] }
            }
        };
        self.used.push(used);
    }

    /// Notes that the message uses a namespace of the current schema, so that the report has the
    /// diagnostics of that namespace's documents.
    #[inline]
    pub fn note_namespace(&mut self, namespace: Option<NamespaceId>) {
        if let (Some(id), Some(current)) = (namespace, self.used.last_mut())
            && let Some(used) = current.namespaces.get_mut(id.index())
        {
            *used = namespace;
        }
    }

    /// The files whose rules are for this message and were not applied, each once, sorted.
    /// `languages` are those for the syntax of the message and of its payloads.
    pub fn other_rules(&self, languages: impl Iterator<Item = RuleLanguage>) -> Vec<&'a str> {
        let (schemas, mut files) = (self.schemas, Vec::new());
        for language in languages {
            files.extend(schemas.rule_files.of(language, &schemas.cache.limits));
            if language == RuleLanguage::Schematron {
                files.extend(self.used.iter().flat_map(|used| used.schema.embedded_rules()));
            }
        }
        let mut names = Vec::new();
        if !files.is_empty() {
            let message = self.names();
            names.extend(
                files.into_iter().filter(|file| file.is_for(&message)).map(|file| &*file.name),
            );
        }
        for (root, chosen) in &self.chosen {
            let declaring = schemas.index.candidates(&root.namespace, &root.local);
            let unused = declaring.map(|candidate| candidate.document).filter(|document| {
                schemas.index.is_constraint(&document.location) && !chosen.schema.uses(document)
            });
            names.extend(unused.map(|document| &*document.source.text().file));
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    fn names(&self) -> MessageNames<'_> {
        let used = self.used.iter().flat_map(|used| {
            used.namespaces.iter().flatten().map(|&id| used.schema.bound().schema.names.uri(id))
        });
        MessageNames {
            namespaces: used.chain(self.chosen.keys().map(|root| &*root.namespace)).collect(),
            roots: self.chosen.keys().map(|root| &*root.local).collect(),
        }
    }

    /// Reports the diagnostics of the namespaces that the message used. Fails if the message needed
    /// a broken document.
    pub fn finish(mut self, warnings: &mut impl Extend<SetFinding>) -> Result<(), Fault> {
        // If one schema judges every root, `ValidationSet` already puts its diagnostics in every
        // report.
        let used = self.used.into_iter().filter(|_| self.schemas.has_choice());
        for UsedSchema { schema, namespaces } in used {
            for diagnostic in schema.diagnostics_for(namespaces.into_iter().flatten()) {
                let finding = diagnostic.finding.clone();
                match diagnostic.status {
                    LoadStatus::Broken => _ = self.broken.get_or_insert(finding.into()),
                    LoadStatus::Missing | LoadStatus::Loaded => {
                        let absent_namespace = schema.absent_namespace(diagnostic).cloned();
                        warnings.extend([SetFinding { finding, absent_namespace }]);
                    }
                }
            }
        }
        self.broken.map_or(Ok(()), Err)
    }
}

impl AvailableSchemas {
    /// Advice for the user about a root that no schema declares.
    pub fn remedy(&self, namespace: &str, local: &str) -> Option<String> {
        let unsupported = self.all_documents().find_map(|(own, document)| {
            let why = document.unsupported_operation(local).filter(|_| own == namespace)?;
            Some(format!("its operation in {} {why}", document.location))
        });
        unsupported.or_else(|| self.suggest_root(namespace, local)).or_else(|| {
            let broken = self.index().broken.iter().find(|broken| broken.namespace.is_none())?;
            let Finding { place, message, .. } = &broken.finding;
            Some(format!("{} may declare it, but cannot be read: {message}", place.brief()))
        })
    }
}
