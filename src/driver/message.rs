//! What is kept from the start of a message to its end, over all of its roots.

use std::sync::Arc;

use super::root::{RootElement, RootRole, no_message};
use super::warnings::UndeclaredNames;
use crate::binding::BoundSchema;
use crate::binding_check::BindingChecker;
use crate::choice::{ChosenSchema, CompiledSchema, RuleLanguage, SchemaChooser};
use crate::finding::{Fault, Finding, Place, ReportPolicy, UncheckedReason};
use crate::report::{Report, StructureValidity};
use crate::set::ValidationSet;
use crate::sink::{FindingSink, Gap, GapName};

/// The state of one message's validation.
pub(crate) struct MessageState<'a> {
    pub set: &'a ValidationSet,
    pub sink: FindingSink<'a>,
    pub chooser: SchemaChooser<'a>,
    /// Where the message's SOAP envelope starts, if its Body holds nothing to judge.
    pub empty_envelope: Option<Place>,
    /// What the entities of its XML documents have expanded to, since a capture may have many.
    pub entity_bytes: usize,
    pub(super) bindings: BindingChecker<'a>,
    pub(super) undeclared: UndeclaredNames,
    /// A capture may have roots in both XML and JSON.
    pub(super) has_xml_root: bool,
    /// The first root that is a message, or else the first auxiliary one.
    main_root: Option<MainRoot<'a>>,
}

/// The root at which findings about the whole message point.
struct MainRoot<'a> {
    element: RootElement,
    bound: &'a BoundSchema,
}

impl<'a> MessageState<'a> {
    pub fn new(set: &'a ValidationSet, policy: Arc<ReportPolicy>) -> Self {
        let bound = BoundSchema::empty();
        Self {
            set,
            sink: FindingSink::new(set, &bound.schema, policy),
            chooser: SchemaChooser::new(&set.schemas, &set.registry.catalogs),
            empty_envelope: None,
            entity_bytes: 0,
            bindings: BindingChecker::new(set, bound),
            undeclared: UndeclaredNames::default(),
            has_xml_root: false,
            main_root: None,
        }
    }

    /// From now on, nodes are judged by the schema of this root.
    pub(super) fn open_root(&mut self, root: RootElement) -> Result<ChosenSchema<'a>, Fault> {
        let chosen =
            self.chooser.choose(&root.namespace, &root.local, &mut self.sink.lists.findings)?;
        let bound = chosen.schema.bound();
        self.use_schema(chosen.schema);
        let outranks = |main: &MainRoot<'_>| {
            main.element.role != RootRole::Message && root.role == RootRole::Message
        };
        if self.main_root.as_ref().is_none_or(outranks) {
            self.main_root = Some(MainRoot { element: root, bound });
        }
        Ok(chosen)
    }

    pub(super) fn use_schema(&mut self, schema: &'a CompiledSchema) {
        self.bindings.use_catalogs(schema.catalogs.as_ref(), &mut self.sink);
        let bound = schema.bound();
        if !std::ptr::eq(&bound.schema, self.sink.schema()) {
            self.sink.use_schema(&bound.schema);
            self.bindings.use_schema(bound);
        }
    }

    fn pass_over_other_rules(&mut self) {
        let Some(main) = &self.main_root else { return };
        let applies = |language: &RuleLanguage| match language {
            RuleLanguage::Schematron => self.has_xml_root,
            RuleLanguage::JsonSchema => self.sink.document.is_json,
        };
        for file in self.chooser.other_rules(RuleLanguage::ALL.into_iter().filter(applies)) {
            self.sink.pass_over(
                Gap::new(UncheckedReason::OtherRules, GapName::text(file)),
                &main.element.place,
            );
        }
    }

    /// `fault` is what kept the message from being read to its end. The error is a broken schema.
    pub fn finish(mut self, file: &str, fault: Option<Finding>) -> Result<Report, Fault> {
        self.pass_over_other_rules();
        let Self { set, mut sink, chooser, empty_envelope, bindings, main_root, .. } = self;
        chooser.finish(&mut sink.lists.findings)?;
        bindings.finish(&mut sink);
        let fault = fault.or(sink.check_limits().err().map(|limit| *limit));
        sink.document.file = file.to_owned();
        sink.document.declared_root =
            main_root.as_ref().and_then(|MainRoot { element, .. }| {
                set.schemas.start_declaring(&element.namespace, &element.local)?;
                Some(element.local.clone())
            });
        if set.judges_structure && (main_root.is_some() || fault.is_some() || sink.violations() > 0)
        {
            sink.document.structure = Some(match sink.violations() {
                _ if fault.is_some() => StructureValidity::Invalid,
                0 => StructureValidity::Valid,
                all if all == sink.document.unjudged_nodes => StructureValidity::NotJudged,
                _ => StructureValidity::Invalid,
            });
        }
        if fault.is_none() {
            sink.settle_completeness();
        }
        let closing = match (fault, main_root) {
            (Some(fault), _) => {
                sink.add_fault(fault);
                None
            }
            (None, _) if empty_envelope.is_some() => empty_envelope.map(no_message),
            (None, None) => None,
            (None, Some(_)) if sink.document.bindings > 0 || set.judges_structure => None,
            (None, Some(MainRoot { element, bound })) => {
                Some(element.no_bindings(bound, sink.document.enumerated, set))
            }
        };
        closing.into_iter().for_each(|finding| sink.add(finding));
        Ok(sink.into_report())
    }
}
