//! The top of a JSON message, where each key is a root that chooses its own schema.

use super::keys::{Keyword, NamespaceCandidates};
use super::node::JsonNode;
use super::scope::ContextScope;
use super::walk::JsonWalk;
use crate::driver::{ElementDriver, MessageState, MessageSyntax, RootElement, RootRole};
use crate::finding::{Citation, Fault, Finding, Rule, Severity, UncheckedReason, XsdConstraint};
use crate::json::{JsonKind, JsonToken};
use crate::sink::{Gap, GapName, MessageNode};
use crate::source::with_stack;

/// Finds the roots of a message, and walks each.
pub(super) struct RootFinder<'j, 'a, 't> {
    scope: ContextScope<'a, 't>,
    message: &'j mut MessageState<'a>,
    /// The role of a root that a schema declares.
    role: RootRole,
    has_any: bool,
    has_declared: bool,
}

/// What a key at the top is.
enum TopKey {
    Keyword(Keyword),
    Root(Box<RootElement>),
}

impl<'j, 'a, 't> RootFinder<'j, 'a, 't> {
    pub fn new(
        scope: ContextScope<'a, 't>,
        message: &'j mut MessageState<'a>,
        role: RootRole,
    ) -> Self {
        Self { scope, message, role, has_any: false, has_declared: false }
    }

    pub fn read(mut self) -> Result<(), Fault> {
        let top = JsonNode::top(self.scope.source, self.scope.json.root());
        self.nodes(&top)?;
        if self.role == RootRole::Payload {
            self.message.sink.document.is_json |= self.has_declared;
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
        if self.scope.set.judges_structure && !self.has_declared {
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
        if node.value.kind() != JsonKind::Object {
            return Ok(());
        }
        let mark = self.scope.mark();
        self.scope.enter(node.value, &mut self.message.sink)?;
        let keys = || json.members(node.value).map(|member| member.key);
        let is_typed = keys()
            .any(|key| Keyword::of(&self.scope.context.expand(&key.text())) == Some(Keyword::Type));
        // The type of a node in a graph can bind its keys together, so they are read as one.
        if let Some(TopKey::Root(root)) = keys()
            .take_while(|_| is_typed)
            .map(|key| self.classify(key))
            .find(|top| matches!(top, TopKey::Root(root) if root.role != RootRole::Auxiliary))
        {
            self.scope.leave(mark);
            return self.open(*root)?.object_without_key(node);
        }
        for member in json.members(node.value) {
            let inner = node.member(member.key, member.value);
            match self.classify(member.key) {
                TopKey::Keyword(Keyword::Nodes | Keyword::Items) => {
                    with_stack(|| self.nodes(&inner))?
                }
                TopKey::Keyword(_) => {}
                TopKey::Root(root) => self.open(*root)?.root(&inner)?,
            }
        }
        self.scope.leave(mark);
        Ok(())
    }

    fn classify(&self, key: JsonToken<'t>) -> TopKey {
        let (schemas, written) = (&self.scope.set.schemas, key.text());
        let expansion = self.scope.context.expand(&written);
        if let Some(keyword) =
            Keyword::of(&expansion).or((written == "$schema").then_some(Keyword::Ignored))
        {
            return TopKey::Keyword(keyword);
        }
        let NamespaceCandidates { namespaces, local } =
            NamespaceCandidates::of(expansion, &written, schemas.prefixes());
        let declaring =
            namespaces.iter().find(|uri| schemas.start_declaring(uri, &local).is_some());
        let role = if declaring.is_some() { self.role } else { RootRole::Auxiliary };
        let namespace = declaring.or(namespaces.first()).cloned().unwrap_or_default();
        TopKey::Root(Box::new(RootElement {
            role,
            place: self.scope.place(key),
            namespace,
            local,
            schema_hint: None,
        }))
    }

    fn open(&mut self, root: RootElement) -> Result<JsonWalk<'_, 'a, 't>, Fault> {
        self.has_any = true;
        let is_declared = root.role != RootRole::Auxiliary;
        self.has_declared |= is_declared;
        let is_payload = self.role == RootRole::Payload;
        let root = if is_payload { RootElement { role: self.role, ..root } } else { root };
        let driver = ElementDriver::open(self.message, root, MessageSyntax::Json)?;
        let mut walk = JsonWalk::new(&mut self.scope, driver);
        // A part may be any JSON at all, and need not be meant as a NIEM message.
        walk.warns_of_undeclared = is_declared || !is_payload;
        Ok(walk)
    }
}
