//! The top of a JSON message, where each key is a root that chooses its own schema.

use super::constructs::UnappliedConstruct;
use super::join::Joins;
use super::keys::{Keyword, NamespaceCandidates, expand_key};
use super::node::{JsonNode, ValueForm};
use super::scope::ContextScope;
use super::walk::JsonWalk;
use crate::driver::{ElementDriver, MessageState, MessageSyntax, RootElement, RootRole};
use crate::finding::{Citation, Fault, Finding, Rule, Severity, UncheckedReason, XsdConstraint};
use crate::json::{ExpandedKey, JsonKind, JsonToken, MemberTokens};
use crate::sink::{Gap, GapName, MessageNode};
use crate::source::with_stack;

/// Finds the roots of a message, and walks each.
pub(super) struct RootFinder<'j, 'a, 't> {
    scope: ContextScope<'a, 't>,
    message: &'j mut MessageState<'a>,
    /// The role of a root that a schema declares.
    role: RootRole,
    joins: Joins<'t>,
    has_any: bool,
    /// The latest root that a schema declares.
    declared: Option<RootName>,
}

/// The name of a key at the top.
#[derive(Clone, Default)]
struct RootName {
    namespace: String,
    local: String,
    is_declared: bool,
}

/// What the keys of an object at the top say of how it is judged.
#[derive(Default)]
struct TopKeys<'t> {
    /// Whether it has a type, a value or a run-time binding, any of which ties its keys together.
    is_one_element: bool,
    written_type: Option<JsonToken<'t>>,
}

impl<'j, 'a, 't> RootFinder<'j, 'a, 't> {
    pub fn new(
        scope: ContextScope<'a, 't>,
        message: &'j mut MessageState<'a>,
        role: RootRole,
    ) -> Self {
        Self { scope, message, role, joins: Joins::default(), has_any: false, declared: None }
    }

    pub fn read(mut self) -> Result<(), Fault> {
        let top = JsonNode::top(self.scope.source, self.scope.json.root());
        self.scope.record_supplied(&top, &mut self.message.sink);
        if top.value.kind() == JsonKind::Array {
            UnappliedConstruct::TopLevelArray.record(&top, &mut self.message.sink);
        }
        self.nodes(&top)?;
        self.scope.check_work(top.start)?;
        self.joins.finish(self.scope.source, &mut self.message.sink);
        if self.role == RootRole::Payload {
            self.message.sink.document.is_json |= self.declared.is_some();
            if !self.has_any {
                let gap = Gap::new(UncheckedReason::Undeclared, GapName::text("JSON without keys"));
                self.message.sink.pass_over(gap, &top);
            }
            return Ok(());
        }
        let finding = |rule| {
            let finding = Finding::new(
                rule,
                top.start(),
                "no key at the top of this JSON message is an element that the schema declares",
            );
            finding.advise("a message is an object, with a key such as \"prefix:Root\"")
        };
        if self.scope.set.judges_structure && self.declared.is_none() {
            self.message.sink.report_with(Rule::SchemaInvalid, Severity::Error, || {
                finding(Rule::SchemaInvalid).citing(Citation::Xsd(XsdConstraint::UndeclaredRoot))
            });
        } else if !self.has_any {
            self.message.sink.add(finding(Rule::NoBindings));
        }
        Ok(())
    }

    /// An object whose keys are roots, or an array of such.
    fn nodes(&mut self, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let json = self.scope.json;
        for (index, item) in json.items(node.value).enumerate() {
            with_stack(|| self.nodes(&node.item(index, item)))?;
        }
        match node.value.kind() {
            JsonKind::Object => return self.object(node),
            JsonKind::Array | JsonKind::Null => {}
            _ if node.key.raw.is_empty() => {}
            _ => UnappliedConstruct::KeywordValue.record(node, &mut self.message.sink),
        }
        Ok(())
    }

    fn object(&mut self, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        let (mark, mut keys) = (self.scope.mark(), TopKeys::default());
        self.scope.enter(node, &mut self.message.sink)?;
        self.each_member(node.value, &mut |member| match self.scope.keyword(member.key) {
            Some(Keyword::Type) => {
                keys.is_one_element = true;
                keys.written_type = self.scope.json.one_or_many(member.value).next();
            }
            Some(Keyword::Value) => keys.is_one_element = true,
            Some(_) => {}
            None => keys.is_one_element |= self.is_list_identifier(member.key),
        });
        self.scope.check_work(node.start)?;
        if keys.is_one_element {
            let name = self.name_for_node(node, keys.written_type)?;
            self.open(name, node.start)?.whole_node(node)?;
            self.scope.enter_types(node, &mut self.message.sink)?;
        }
        for member in self.scope.json.members(node.value) {
            let (inner, keyword) =
                (node.member(member.key, member.value), self.scope.keyword(member.key));
            match keyword {
                _ if keys.is_one_element && keyword != Some(Keyword::Nodes) => {}
                Some(keyword) => with_stack(|| self.under_keyword(keyword, &inner))?,
                None => self.open(self.name(member.key), member.key)?.root(&inner)?,
            }
        }
        self.scope.leave(mark);
        Ok(())
    }

    fn under_keyword(&mut self, keyword: Keyword, node: &JsonNode<'_, 't>) -> Result<(), Fault> {
        match keyword {
            Keyword::Nodes | Keyword::Items | Keyword::Nest | Keyword::Annotation => {
                let term = self.scope.context.form(&node.key.text());
                let form = term.as_deref().map(|term| ValueForm { term, in_map: None });
                return self.nodes(&node.in_form(form.as_ref()));
            }
            Keyword::Reverse => {
                UnappliedConstruct::Reverse.record(node, &mut self.message.sink);
                for property in self.scope.json.members(node.value) {
                    self.nodes(&node.member(property.key, property.value))?;
                }
            }
            _ if keyword.rejects(node.value) => {
                UnappliedConstruct::KeywordValue.record(node, &mut self.message.sink)
            }
            _ => {}
        }
        Ok(())
    }

    /// Calls `take` with each member of an object, and with those that it has under `@nest`.
    fn each_member(&self, object: JsonToken<'t>, take: &mut dyn FnMut(MemberTokens<'t>)) {
        let json = self.scope.json;
        for member in json.members(object) {
            if self.scope.keyword(member.key) == Some(Keyword::Nest) {
                json.one_or_many(member.value)
                    .for_each(|nest| with_stack(|| self.each_member(nest, take)));
            } else {
                take(member);
            }
        }
    }

    fn is_list_identifier(&self, key: JsonToken<'t>) -> bool {
        matches!(self.scope.context.expand(&key.text()),
            ExpandedKey::Name { local, .. } | ExpandedKey::Prefixed { local, .. } if local == "codeListURI")
    }

    /// The name that chooses the schema for an object without a key: its first declared key, or else
    /// the root before it, or else its type.
    fn name_for_node(
        &mut self,
        node: &JsonNode<'_, 't>,
        written_type: Option<JsonToken<'t>>,
    ) -> Result<RootName, Fault> {
        let of_type = written_type.map(|written| self.name(written));
        let (mark, mut of_key) = (self.scope.mark(), None);
        self.scope.enter_types(node, &mut self.message.sink)?;
        self.each_member(node.value, &mut |member| {
            if of_key.is_none() && self.scope.keyword(member.key).is_none() {
                of_key = Some(self.name(member.key)).filter(|name| name.is_declared);
            }
        });
        self.scope.leave(mark);
        Ok(of_key.or_else(|| self.declared.clone()).or(of_type).unwrap_or_default())
    }

    fn name(&self, key: JsonToken<'t>) -> RootName {
        let (schemas, written) = (&self.scope.set.schemas, key.text());
        let expansion = expand_key(&written, &self.scope.context);
        let NamespaceCandidates { namespaces, local } =
            NamespaceCandidates::of(expansion, &written, schemas.prefixes());
        let declaring =
            namespaces.iter().find(|uri| schemas.start_declaring(uri, &local).is_some());
        let namespace = declaring.or(namespaces.first()).cloned().unwrap_or_default();
        RootName { is_declared: declaring.is_some(), namespace, local }
    }

    fn open(
        &mut self,
        name: RootName,
        start: JsonToken<'t>,
    ) -> Result<JsonWalk<'_, 'a, 't>, Fault> {
        self.scope.check_work(start)?;
        self.has_any = true;
        if name.is_declared {
            self.declared = Some(name.clone());
        }
        let RootName { namespace, local, is_declared } = name;
        let is_payload = self.role == RootRole::Payload;
        let role = if is_declared || is_payload { self.role } else { RootRole::Auxiliary };
        let root = RootElement {
            role,
            place: self.scope.place(start),
            namespace,
            local,
            schema_hint: None,
        };
        let driver = ElementDriver::open(self.message, root, MessageSyntax::Json)?;
        let mut walk = JsonWalk::new(&mut self.scope, &mut self.joins, driver);
        // A part may be any JSON at all, and need not be meant as a NIEM message.
        walk.warns_of_undeclared = is_declared || !is_payload;
        Ok(walk)
    }
}
