//! Choosing each root's schema, and closing the record of a message.

use hashbrown::HashMap;

use super::root::{Root, Standing, no_payload};
use super::verdict::Judge;
use crate::binding::BoundSchema;
use crate::finding::{CappedFindings, Fault, Finding, Place};
use crate::report::{Document, ListUse, Report, Validity};
use crate::schema::Gravity;
use crate::set::{Company, Set, Start};
use crate::xml::{ExpandedName, Name, NamespaceId};

/// The most undeclared roots of one message for which a similar name is searched.
const SEARCHED_ROOTS: usize = 64;

/// What a message has shown of its roots.
#[derive(Default)]
pub(super) struct Roots<'a> {
    /// The schema of the root that is being read.
    current: Option<UsedSchema<'a>>,
    /// The other schemas that its roots have had.
    earlier: Vec<UsedSchema<'a>>,
    /// What each name has led to. A message may have very many roots, and choosing is slow.
    choices: HashMap<ExpandedName, Choice<'a>>,
    undeclared_names: usize,
    /// For the root that is being read, if no schema declares it.
    undeclared_remedy: Option<String>,
    /// The first payload, or else the first of the others.
    first: Option<OpenedRoot<'a>>,
    envelope: Option<Place>,
    /// A schema that the message needs, and that cannot be used.
    broken: Option<Fault>,
}

struct UsedSchema<'a> {
    company: &'a Company,
    /// Its namespaces that the message has used, by their ids.
    namespaces: Vec<Option<NamespaceId>>,
}

#[derive(Clone)]
struct Choice<'a> {
    company: &'a Company,
    /// For a root that no schema declares.
    remedy: Option<String>,
}

struct OpenedRoot<'a> {
    root: Root,
    standing: Standing,
    bound: &'a BoundSchema,
}

/// A message that has been read.
pub(crate) struct Judged {
    findings: CappedFindings,
    document: Document,
    used: ListUse,
}

impl<'a> Judge<'a> {
    pub fn note_json(&mut self) {
        self.document.is_json = true;
    }

    pub fn open_envelope(&mut self, place: Place) {
        self.roots.envelope = Some(place);
    }

    /// From now on, nodes are judged by the schema of this root.
    pub fn open_root(&mut self, root: Root, standing: Standing) -> Result<&'a BoundSchema, Fault> {
        let Choice { company, remedy } =
            self.choose(&root).inspect_err(|fault| self.roots.broken = Some(fault.clone()))?;
        if self.roots.current.as_ref().is_none_or(|used| !std::ptr::eq(used.company, company)) {
            self.leave_schema();
            let earlier = &mut self.roots.earlier;
            let known = earlier.iter().position(|used| std::ptr::eq(used.company, company));
            self.roots.current = Some(known.map_or_else(
                || {
                    let count = company.bound().schema.names.namespaces().count();
                    UsedSchema { company, namespaces: vec![None; count] }
                },
                |index| earlier.remove(index),
            ));
            self.use_schema(company.bound());
        }
        self.roots.undeclared_remedy = remedy;
        self.id_bytes = 0;
        if self
            .roots
            .first
            .as_ref()
            .is_none_or(|first| first.standing == Standing::Aside && standing == Standing::Payload)
        {
            self.roots.first = Some(OpenedRoot { root, standing, bound: company.bound() });
        }
        Ok(company.bound())
    }

    fn choose(&mut self, root: &Root) -> Result<Choice<'a>, Fault> {
        let (schemas, namespace, local) = (&self.set.schemas, &root.namespace, &root.local);
        let name = ExpandedName { namespace: namespace.clone(), local: local.clone() };
        if let Some(known) = self.roots.choices.get(&name) {
            return Ok(known.clone());
        }
        let (start, remedy) = match schemas.declaring(namespace, local) {
            Some(start) => {
                if let Start::Head(_) = start {
                    self.lists.note(schemas.ambiguity(
                        namespace,
                        local,
                        &self.set.registry.catalogs,
                    ));
                }
                (start, None)
            }
            None if self.roots.undeclared_names == SEARCHED_ROOTS => {
                let company = self.set.company(schemas.of_namespace(namespace)?)?;
                return Ok(Choice { company, remedy: None });
            }
            None => {
                self.roots.undeclared_names += 1;
                (schemas.fallback(namespace, local)?, root.remedy(self.set))
            }
        };
        let choice = Choice { company: self.set.company(start)?, remedy };
        self.roots.choices.insert(name, choice.clone());
        Ok(choice)
    }

    /// What a package offers for the root that is being read, if it does not declare it.
    pub fn root_remedy(&self) -> Option<&str> {
        self.roots.undeclared_remedy.as_deref()
    }

    /// The message needs this namespace's schema, so what is wrong with that will be said.
    #[inline]
    pub fn note_namespace(&mut self, namespace: Option<NamespaceId>) {
        if let (Some(id), Some(current)) = (namespace, &mut self.roots.current)
            && let Some(used) = current.namespaces.get_mut(id.index())
        {
            *used = namespace;
        }
    }

    /// An element has no declaration, though its namespace has a schema.
    #[inline(never)]
    pub fn note_undeclared(&mut self, name: Name<'_>) {
        self.lists.note(self.set.schemas.passed_over(name.namespace, name.local));
    }

    fn leave_schema(&mut self) {
        let Some(used) = self.roots.current.take() else { return };
        let schema = &used.company.bound().schema;
        self.lists.add_enumerations(std::mem::take(&mut self.enumerations), schema);
        self.roots.earlier.push(used);
    }

    fn report_concerns(&mut self, used: UsedSchema<'_>) {
        for concern in used.company.concerns_of(used.namespaces.into_iter().flatten()) {
            match concern.gravity {
                Gravity::Broken if self.roots.broken.is_some() => {}
                Gravity::Broken => self.roots.broken = Some(concern.finding.clone().into()),
                Gravity::Absent | Gravity::Remark => self.lists.note([concern.finding.clone()]),
            }
        }
    }

    /// `fault` is what kept the message from being read to its end. The error is a broken schema.
    pub fn finish(mut self, file: &str, fault: Option<Finding>) -> Result<Judged, Fault> {
        self.leave_schema();
        // The concerns of a set's only schema are among the set's own findings.
        if self.set.schemas.has_choice() {
            for used in std::mem::take(&mut self.roots.earlier) {
                self.report_concerns(used);
            }
        }
        let fault = fault.or(self.stop.take().map(|stop| *stop));
        let Self { set, mut findings, mut document, lists, violations, roots, .. } = self;
        if let Some(broken) = roots.broken {
            return Err(broken);
        }
        document.file = file.to_owned();
        if set.judges_structure && (roots.first.is_some() || fault.is_some()) {
            let is_valid = violations == 0 && fault.is_none();
            document.structure = Some(if is_valid { Validity::Valid } else { Validity::Invalid });
        }
        findings.extend(match (fault, roots.first) {
            (Some(fault), _) => Some(fault),
            (None, None) => roots.envelope.map(no_payload),
            (None, Some(_)) if document.bindings > 0 || set.judges_structure => None,
            (None, Some(first)) => {
                Some(first.root.no_bindings(first.bound, document.enumerated, set))
            }
        });
        Ok(Judged { findings, document, used: lists.finish() })
    }
}

impl Judged {
    pub fn into_report(self, set: &Set) -> Report {
        let mut document = Document { listed: self.findings.finish(), ..self.document };
        // A binding is judged at its end, but is listed at its start.
        document.listed.findings.sort_by_key(|finding| (finding.place.line, finding.place.column));
        if let Some(bindings) = &mut document.shown {
            bindings.sort_by_key(|binding| (binding.line, binding.column));
        }
        Report::of_message(&set.listed, document, self.used, &set.policy)
    }
}
