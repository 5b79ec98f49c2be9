//! The walk under one root: from each key to the elements that it stands for.

use hashbrown::{HashMap, HashSet};

use super::keys::{Key, Keys, Keyword, Named};
use super::node::{JsonNode, Unsurrounded};
use super::scope::Scope;
use crate::binding::{BoundSchema, Plan};
use crate::finding::{Fault, Rule, Severity};
use crate::json::{JsonKind, Member, Token};
use crate::judge::{CliReader, Judge, PlanRef, Remark, Remarks, Retyper, SlotSpan, Slots};
use crate::schema::{Assigned, AttributeId, ContentKind, Routine, TypeId};
use crate::source::{Limit, with_stack};
use crate::structure::{Scene, ValuesAlone};
use crate::text::quote;
use crate::value::Gathered;
use crate::xml::NameId;

/// So many keys are remembered as reported. Later ones are reported each time.
const REMEMBERED_KEYS: usize = 1024;

/// So many undeclared keys of a message get a search of the schema for the name that was meant.
const SEARCHED_KEYS: usize = 1024;

pub(super) struct Walk<'w, 'a, 't> {
    pub scope: &'w mut Scope<'a, 't>,
    pub judge: &'w mut Judge<'a>,
    pub bound: &'a BoundSchema,
    pub keys: Keys<'a, 't>,
    /// `None` unless values are judged against their types.
    pub values: Option<ValuesAlone>,
    pub cli: CliReader<'a>,
    pub retyper: Retyper,
    pub remarks: Remarks,
    pub slots: Slots,
    pub gathered: Gathered,
    /// By type, the plans of those of its augmentations that bind their children together.
    pub augmentations: HashMap<TypeId, Vec<&'a Plan>>,
    reported: HashSet<String>,
}

/// An open object.
pub(super) struct Frame<'f, 'a> {
    pub outer: Option<&'f Frame<'f, 'a>>,
    pub plan: PlanRef<'a>,
    /// Its own, and those of the augmentations that it may have left out.
    pub slots: SlotSpan,
}

impl Frame<'_, '_> {
    pub fn above(&self, level: usize) -> Option<&Plan> {
        std::iter::successors(Some(self), |frame| frame.outer).nth(level).map(|frame| &*frame.plan)
    }
}

/// An element, as its key names it.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub assigned: Assigned,
    pub name: Option<NameId>,
}

/// What a key is to the type of its object.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Element(Element),
    /// `None` for a `cli` attribute that the schema does not declare.
    Attribute(Option<AttributeId>),
    /// Section 5.1: the object's own value.
    Literal,
    Undeclared,
}

pub(super) const UNDECLARED: Element = Element { assigned: Assigned::Undeclared, name: None };

impl<'w, 'a, 't> Walk<'w, 'a, 't> {
    pub fn new(scope: &'w mut Scope<'a, 't>, judge: &'w mut Judge<'a>) -> Self {
        let bound = judge.bound();
        Self {
            values: scope.set.judges_structure.then(ValuesAlone::default),
            scope,
            judge,
            bound,
            keys: Keys::new(bound),
            cli: CliReader::new(bound),
            retyper: Retyper::default(),
            remarks: Remarks::default(),
            slots: Slots::default(),
            gathered: Gathered::default(),
            augmentations: HashMap::new(),
            reported: HashSet::new(),
        }
    }

    pub fn top_member(&mut self, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let top = Frame {
            outer: None,
            plan: PlanRef::Shared(self.bound.type_plan(TypeId::ANY)),
            slots: SlotSpan::default(),
        };
        match &*self.keys.meaning(node.key, self.scope) {
            Key::Named(named) => match self.role(named, node.value, TypeId::ANY) {
                Role::Attribute(id) => self.attribute(id, node, &top),
                Role::Literal => self.child(named, Role::Undeclared, node, &top),
                role => self.child(named, role, node, &top),
            },
            Key::Keyword(_) => Ok(()),
        }
    }

    /// An object that no key names, as in a graph.
    pub fn nameless(
        &mut self,
        node: &JsonNode<'_, 't>,
        outer: Option<&Frame<'_, 'a>>,
    ) -> Result<(), Fault> {
        let plan = PlanRef::Shared(self.bound.type_plan(TypeId::ANY));
        self.occurrences(UNDECLARED, node, &Frame { outer, plan, slots: SlotSpan::default() })
    }

    #[inline]
    pub fn role(&self, named: &Named, value: Token<'_>, owner: TypeId) -> Role {
        let schema = &self.bound.schema;
        let is_cli = self.bound.vocabulary.cli_version(named.namespace_id).is_some();
        let is_literal = named.is_literal;
        let content = || schema.profile(owner).content;
        if is_literal && content() == ContentKind::Simple {
            return Role::Literal;
        }
        if let Some(name) = named.id {
            let element = schema.children(owner).local(name).or(schema.globals(name).element);
            let attributes = schema.attributes_of(owner);
            let is_attribute = value.kind() != JsonKind::Object && attributes.named(name).is_some();
            match element.filter(|_| !is_attribute) {
                Some(id) => {
                    return Role::Element(Element {
                        assigned: Assigned::Declared(id),
                        name: Some(name),
                    });
                }
                None if is_attribute || schema.globals(name).attribute.is_some() => {
                    return Role::Attribute(attributes.declaration(name, schema));
                }
                None => {}
            }
        }
        match (is_cli, is_literal && content() == ContentKind::Mixed) {
            (true, _) => Role::Attribute(None),
            (_, true) => Role::Literal,
            _ => Role::Undeclared,
        }
    }

    /// A key that is neither an attribute nor its object's value.
    #[inline]
    pub fn child(
        &mut self,
        named: &Named,
        role: Role,
        node: &JsonNode<'_, 't>,
        parent: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        self.judge.note_namespace(named.namespace_id);
        if let Some(prefix) = &named.borrowed_prefix {
            self.report_borrowed(prefix, node);
        }
        let Role::Element(element) = role else {
            self.scope.check_limit(Limit::NameSize, named.written.len(), "this key", node.key)?;
            self.report_undeclared(named, node, parent);
            return self.occurrences(Element { name: named.id, ..UNDECLARED }, node, parent);
        };
        if node.value.kind() == JsonKind::String
            && parent.slots.is_empty()
            && self.takes_any_text(self.plan_of(element))
        {
            return Ok(());
        }
        if let (Assigned::Declared(id), Some(_)) = (element.assigned, &self.values) {
            ValuesAlone::check_element(
                id,
                &mut Scene {
                    judge: self.judge,
                    node: &node.showing(node.key),
                    around: &Unsurrounded,
                },
            );
        }
        self.occurrences(element, node, parent)
    }

    /// Whether nothing at all is asked of the element's value.
    #[inline]
    fn takes_any_text(&self, plan: &Plan) -> bool {
        match plan.routine {
            _ if plan.has_simple_binding => false,
            Some(Routine::FreeText) => true,
            Some(Routine::Value) => self.values.is_none() && !plan.is_enumerated,
            Some(Routine::Elements) | None => false,
        }
    }

    /// Sections 14.2.7 and 14.2.8: an array is repeated elements, unless it is the items of a list.
    fn occurrences(
        &mut self,
        element: Element,
        node: &JsonNode<'_, 't>,
        parent: &Frame<'_, 'a>,
    ) -> Result<(), Fault> {
        let json = self.scope.json;
        match node.value.kind() {
            JsonKind::Array if !self.is_list_value(node.value, self.plan_of(element).type_id) => {
                for (index, item) in json.items(node.value).enumerate() {
                    with_stack(|| self.occurrences(element, &node.item(index, item), parent))?;
                }
                Ok(())
            }
            JsonKind::Object => match self.wrapped_items(node.value) {
                Some(items) => with_stack(|| {
                    self.occurrences(element, &node.wrapped(items.key, items.value), parent)
                }),
                None => with_stack(|| self.object(element, node, parent)),
            },
            _ => self.plain_value(element, node, parent),
        }
    }

    /// The member of an object that has nothing but `@list` or `@set`.
    #[inline]
    pub fn wrapped_items(&mut self, object: Token<'t>) -> Option<Member<'t>> {
        let first = self.scope.json.first_key(object)?;
        if let Key::Named(_) = *self.keys.meaning(first, self.scope) {
            return None;
        }
        let mut items = None;
        for member in self.scope.json.members(object) {
            match *self.keys.meaning(member.key, self.scope) {
                Key::Keyword(Keyword::Items) if items.is_none() => items = Some(member),
                Key::Keyword(Keyword::Ignored) => {}
                _ => return None,
            }
        }
        items
    }

    #[inline]
    pub fn plan_of(&self, element: Element) -> &'a Plan {
        match element.assigned {
            Assigned::Declared(id) => self.bound.element_plan(id),
            Assigned::Undeclared | Assigned::Skipped => self.bound.type_plan(TypeId::ANY),
        }
    }

    fn is_news(&mut self, said: &str) -> bool {
        !self.reported.contains(said)
            && (self.reported.len() >= REMEMBERED_KEYS || self.reported.insert(said.to_owned()))
    }

    /// Rule 13-4.
    #[cold]
    fn report_borrowed(&mut self, prefix: &str, node: &JsonNode<'_, 't>) {
        if self.is_news(&format!("{prefix}:")) {
            let message = format!(
                "the context does not define the prefix {prefix}, so it is taken as the schemas declare it"
            );
            self.judge.report(
                &node.showing(node.key),
                Remark::new(Rule::UnresolvedContext, message, "add it to the context"),
            );
        }
    }

    /// Rule 13-5.
    #[cold]
    fn report_undeclared(
        &mut self,
        named: &Named,
        node: &JsonNode<'_, 't>,
        parent: &Frame<'_, 'a>,
    ) {
        if !self.is_news(&named.written) {
            return;
        }
        let (schema, node) = (&self.bound.schema, node.showing(node.key));
        let of_root =
            self.judge.root_remedy().filter(|_| parent.outer.is_none()).map(str::to_owned);
        let help = of_root.or_else(|| {
            self.scope.searches += 1;
            if self.scope.searches > SEARCHED_KEYS {
                return None;
            }
            schema.similar_element(&named.namespace, &named.local).map(|id| schema.suggest(id))
        });
        let help = help.unwrap_or_else(|| {
            "correct the key or its context, or add the schema that declares it".to_owned()
        });
        let message = format!(
            "the key {} leads to no declaration, so no schema-time binding reaches it",
            quote(&named.written)
        );
        self.judge.report(
            &node,
            Remark {
                severity: Severity::Warning,
                ..Remark::new(Rule::UndeclaredName, message, help)
            },
        );
        if let Some(remark) = crate::judge::lookalike(named.as_name()) {
            self.judge.report(&node, remark);
        }
    }
}
