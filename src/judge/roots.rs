//! Choosing each root's schema, and closing the record of a message.

use super::root::{Root, Standing, no_payload};
use super::verdict::Judge;
use crate::binding::BoundSchema;
use crate::finding::{CappedFindings, Fault, Finding, Place};
use crate::report::{Document, ListUse, Report, Validity};
use crate::schema::Gravity;
use crate::set::{Company, Set, Start};
use crate::xml::{Name, NamespaceId};

/// What a message has shown of its roots.
#[derive(Default)]
pub(super) struct Roots<'a> {
    /// The schema of the root that is being read.
    pub company: Option<&'a Company>,
    /// The namespaces of that schema that the message has used, by their ids.
    used: Vec<Option<NamespaceId>>,
    /// For the root that is being read, if no schema declares it.
    undeclared_remedy: Option<String>,
    /// The first payload, or else the first of the others.
    first: Option<OpenedRoot<'a>>,
    envelope: Option<Place>,
    /// A schema that the message needs, and that cannot be used.
    broken: Option<Fault>,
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
        let (schemas, namespace, local) = (&self.set.schemas, &root.namespace, &root.local);
        let declaring = schemas.declaring(namespace, local);
        if let Some(Start::Head(_)) = declaring {
            self.lists.note(schemas.ambiguity(namespace, local, &self.set.registry.catalogs));
        }
        let start = declaring.map_or_else(|| schemas.fallback(namespace, local), Ok);
        let company = start
            .and_then(|start| self.set.company(start))
            .inspect_err(|fault| self.roots.broken = Some(fault.clone()))?;
        if self.roots.company.is_none_or(|current| !std::ptr::eq(current, company)) {
            self.leave_schema();
            self.roots.company = Some(company);
            self.roots.used.resize(company.bound().schema.names.namespaces().count(), None);
            self.use_schema(company.bound());
        }
        self.roots.undeclared_remedy =
            if declaring.is_none() { root.remedy(self.set) } else { None };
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

    /// What a package offers for the root that is being read, if it does not declare it.
    pub fn root_remedy(&self) -> Option<&str> {
        self.roots.undeclared_remedy.as_deref()
    }

    /// The message needs this namespace's schema, so what is wrong with that will be said.
    #[inline]
    pub fn note_namespace(&mut self, namespace: Option<NamespaceId>) {
        if let Some(used) = namespace.and_then(|id| self.roots.used.get_mut(id.index())) {
            *used = namespace;
        }
    }

    /// An element has no declaration, though its namespace has a schema.
    #[inline(never)]
    pub fn note_undeclared(&mut self, name: Name<'_>) {
        self.lists.note(self.set.schemas.passed_over(name.namespace, name.local));
    }

    fn leave_schema(&mut self) {
        let Some(company) = self.roots.company.take() else { return };
        let used = self.roots.used.drain(..).flatten();
        self.lists
            .add_enumerations(std::mem::take(&mut self.enumerations), &company.bound().schema);
        // The concerns of a set's only schema are among the set's own findings.
        if !self.set.schemas.has_choice() {
            return;
        }
        for concern in company.concerns_of(used) {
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
