//! The top of a JSON message, each of whose keys chooses its schema.

use super::keys::{Candidates, Keyword};
use super::node::JsonNode;
use super::scope::Scope;
use super::walk::Walk;
use crate::finding::{Fault, Finding, Rule};
use crate::json::{JsonKind, Token};
use crate::judge::{Judge, Node, Root, Standing};
use crate::source::with_stack;

pub(super) struct Roots<'j, 'a, 't> {
    scope: Scope<'a, 't>,
    judge: &'j mut Judge<'a>,
    has_any: bool,
    has_declared: bool,
}

/// What a key at the top is.
enum Top {
    Keyword(Keyword),
    Root(Root, Standing),
}

impl<'j, 'a, 't> Roots<'j, 'a, 't> {
    pub fn new(scope: Scope<'a, 't>, judge: &'j mut Judge<'a>) -> Self {
        Self { scope, judge, has_any: false, has_declared: false }
    }

    pub fn read(mut self) -> Result<(), Fault> {
        let top = JsonNode::top(self.scope.source, self.scope.json.top());
        self.nodes(&top)?;
        let finding = |rule| {
            let finding = Finding::new(
                rule,
                top.start(),
                "no key at the top of this JSON message is an element that the schema declares",
            );
            finding.advise("a message is an object, with a key such as \"prefix:Root\"")
        };
        if self.scope.set.judges_structure && !self.has_declared {
            self.judge.report_violation(|| finding(Rule::SchemaInvalid));
        } else if !self.has_any {
            self.judge.report_placed(finding(Rule::NoBindings));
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
        self.scope.enter(node.value, self.judge)?;
        let keys = || json.members(node.value).map(|member| member.key);
        let is_typed = keys()
            .any(|key| Keyword::of(&self.scope.context.expand(&key.text())) == Some(Keyword::Type));
        // The type of a node in a graph can bind its keys together, so they are read as one.
        if let Some(Top::Root(root, standing)) = keys()
            .take_while(|_| is_typed)
            .map(|key| self.classify(key))
            .find(|top| matches!(top, Top::Root(_, Standing::Payload)))
        {
            self.scope.leave(mark);
            return self.open(root, standing)?.nameless(node, None);
        }
        for member in json.members(node.value) {
            let inner = node.member(member.key, member.value);
            match self.classify(member.key) {
                Top::Keyword(Keyword::Nodes | Keyword::Items) => with_stack(|| self.nodes(&inner))?,
                Top::Keyword(_) => {}
                Top::Root(root, standing) => self.open(root, standing)?.top_member(&inner)?,
            }
        }
        self.scope.leave(mark);
        Ok(())
    }

    fn classify(&self, key: Token<'t>) -> Top {
        let (schemas, written) = (&self.scope.set.schemas, key.text());
        let expansion = self.scope.context.expand(&written);
        if let Some(keyword) =
            Keyword::of(&expansion).or((written == "$schema").then_some(Keyword::Ignored))
        {
            return Top::Keyword(keyword);
        }
        let Candidates { namespaces, local } =
            Candidates::of(expansion, &written, schemas.prefixes());
        let declaring = namespaces.iter().find(|uri| schemas.declaring(uri, &local).is_some());
        let standing = if declaring.is_some() { Standing::Payload } else { Standing::Aside };
        let namespace = declaring.or(namespaces.first()).cloned().unwrap_or_default();
        Top::Root(
            Root { place: self.scope.place(key), namespace, local, schema_hint: None },
            standing,
        )
    }

    fn open(&mut self, root: Root, standing: Standing) -> Result<Walk<'_, 'a, 't>, Fault> {
        self.has_any = true;
        self.has_declared |= standing == Standing::Payload;
        self.judge.open_root(root, standing)?;
        Ok(Walk::new(&mut self.scope, self.judge))
    }
}
