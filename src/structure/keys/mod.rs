//! `xs:unique`, `xs:key` and `xs:keyref` (XSD 1.0 part 1, section 3.11.4), followed as a stream.

use hashbrown::{HashMap, HashSet};

use super::identifiers::Mention;
use super::names::local;
use super::scene::Scene;
use super::violation::Violation;
use crate::schema::{Category, Constraint, Declaration, NameTest, Path, Schema};
use crate::text::{quote_all, trim};
use crate::xml::{NameId, NamespaceId};

/// An element or attribute, as a path tests it.
#[derive(Clone, Copy)]
pub(super) struct Tested {
    pub name: Option<NameId>,
    pub namespace: Option<NamespaceId>,
}

impl Tested {
    fn passes(self, test: NameTest) -> bool {
        match test {
            NameTest::Any => true,
            NameTest::In(namespace) => self.namespace == Some(namespace),
            NameTest::Is(name) => self.name == Some(name),
        }
    }
}

/// Whether a path leads to the last of the elements `below` the one that it starts from.
fn leads_to(path: &Path<NameTest>, below: &[Tested]) -> bool {
    let fits =
        below.len() == path.steps.len() || (path.is_at_any_depth && below.len() > path.steps.len());
    fits && below
        .iter()
        .rev()
        .zip(path.steps.iter().rev())
        .all(|(element, &test)| element.passes(test))
}

/// What a node gives to the field that selects it.
#[derive(Clone, Copy)]
pub(super) enum FieldValue<'v> {
    Valid {
        identity: &'v [u8],
        text: &'v str,
    },
    Nil,
    /// It has been reported.
    Invalid,
    /// It is an element with complex content.
    Complex,
}

#[derive(Default)]
enum Field {
    #[default]
    Absent,
    /// The open element at this depth will give the value.
    Awaited(usize),
    Nil,
    Valid {
        identity: Vec<u8>,
        text: String,
    },
    /// It has been reported, and its key is left out.
    Faulty,
}

/// One constraint, within one element that declares it.
struct Scope<'a> {
    constraint: &'a Constraint,
    depth: usize,
    keys: HashSet<Box<[u8]>>,
    /// For a `keyref`, the keys that its own key has had in elements below. Section 3.11.5: one
    /// that two of those elements have counts for neither.
    inherited: HashMap<Box<[u8]>, usize>,
    references: Vec<KeyReference>,
}

struct KeyReference {
    key: Box<[u8]>,
    shown: String,
    mention: Mention,
}

/// An open element that a selector has picked.
struct Selected {
    scope: usize,
    depth: usize,
    fields: Vec<Field>,
}

#[derive(Default)]
pub(super) struct Keys<'a> {
    /// The open elements, from the outermost that declares a constraint.
    path: Vec<Tested>,
    scopes: Vec<Scope<'a>>,
    selected: Vec<Selected>,
}

fn describe(constraint: &Constraint, schema: &Schema) -> String {
    let kind = match constraint.category {
        Category::Unique => "unique constraint",
        Category::Key => "key",
        Category::KeyRef(_) => "keyref",
    };
    format!("the {kind} {}", local(schema, constraint.name))
}

fn declared_at(constraint: &Constraint, schema: &Schema) -> String {
    format!("it is declared at {}", schema.place(constraint.site).brief())
}

fn report(constraint: &Constraint, problem: &str, scene: &mut Scene<'_, '_>) {
    let schema = scene.schema();
    let message = format!("{} {problem}", describe(constraint, schema));
    scene.report(Violation::plain(message, declared_at(constraint, schema)));
}

impl<'a> Keys<'a> {
    #[inline]
    pub fn is_active(&self) -> bool {
        !self.path.is_empty()
    }

    /// Takes an element that has started, and says whether its value is a field.
    #[inline]
    pub fn start(
        &mut self,
        element: Tested,
        declaration: Option<&'a Declaration>,
        scene: &mut Scene<'_, 'a>,
    ) -> bool {
        let constraints = declaration.map_or(&[][..], |declaration| &declaration.constraints);
        if !self.is_active() && constraints.is_empty() {
            return false;
        }
        self.path.push(element);
        let depth = self.path.len();
        self.scopes.extend(constraints.iter().map(|&id| Scope {
            constraint: scene.schema().constraint(id),
            depth,
            keys: HashSet::new(),
            inherited: HashMap::new(),
            references: Vec::new(),
        }));
        for (number, scope) in self.scopes.iter().enumerate() {
            if scope
                .constraint
                .selector
                .iter()
                .any(|path| leads_to(path, &self.path[scope.depth..]))
            {
                let fields = scope.constraint.fields.iter().map(|_| Field::Absent).collect();
                self.selected.push(Selected { scope: number, depth, fields });
            }
        }
        let mut is_field = false;
        self.each_field(None, scene, |field, constraint, scene| {
            if constraint.category == Category::Key
                && declaration.is_some_and(|declared| declared.is_nillable)
            {
                report(constraint, "has a field whose element is nillable", scene);
                *field = Field::Faulty;
            } else {
                *field = Field::Awaited(depth);
                is_field = true;
            }
        });
        is_field
    }

    /// Calls `take` with each field that is still absent, and that leads to the innermost element
    /// or to this attribute of it.
    fn each_field(
        &mut self,
        attribute: Option<Tested>,
        scene: &mut Scene<'_, 'a>,
        mut take: impl FnMut(&mut Field, &Constraint, &mut Scene<'_, 'a>),
    ) {
        for selected in &mut self.selected {
            let constraint = self.scopes[selected.scope].constraint;
            let selects = |path: &Path<NameTest>| {
                let ends_alike = match (path.attribute, attribute) {
                    (Some(test), Some(attribute)) => attribute.passes(test),
                    (test, attribute) => test.is_none() && attribute.is_none(),
                };
                ends_alike && leads_to(path, &self.path[selected.depth..])
            };
            for (paths, field) in constraint.fields.iter().zip(&mut selected.fields) {
                match field {
                    _ if !paths.iter().any(selects) => {}
                    Field::Absent => take(field, constraint, scene),
                    Field::Faulty => {}
                    _ => {
                        report(constraint, "finds more than one value for a field", scene);
                        *field = Field::Faulty;
                    }
                }
            }
        }
    }

    pub fn attribute(
        &mut self,
        attribute: Tested,
        value: FieldValue<'_>,
        scene: &mut Scene<'_, 'a>,
    ) {
        self.each_field(Some(attribute), scene, |field, constraint, scene| {
            *field = fill(value, constraint, scene)
        });
    }

    /// Gives the innermost element's value to the fields that await it.
    pub fn element_value(&mut self, value: FieldValue<'_>, scene: &mut Scene<'_, 'a>) {
        for selected in &mut self.selected {
            for field in &mut selected.fields {
                if matches!(field, Field::Awaited(depth) if *depth == self.path.len()) {
                    *field = fill(value, self.scopes[selected.scope].constraint, scene);
                }
            }
        }
    }

    pub fn end(&mut self, scene: &mut Scene<'_, 'a>) {
        let depth = self.path.len();
        while let Some(selected) = self.selected.pop_if(|selected| selected.depth == depth) {
            self.scopes[selected.scope].add(&selected.fields, scene);
        }
        let mut ended =
            self.scopes.split_off(self.scopes.partition_point(|scope| scope.depth < depth));
        for number in 0..ended.len() {
            let references = std::mem::take(&mut ended[number].references);
            report_unmatched(references, &ended[number], &ended, scene);
        }
        for scope in ended {
            let refers_to_it = |outer: &&mut Scope<'_>| {
                outer.constraint.category == Category::KeyRef(scope.constraint.name)
            };
            for outer in self.scopes.iter_mut().filter(refers_to_it) {
                for key in &scope.keys {
                    *outer.inherited.entry(key.clone()).or_default() += 1;
                }
            }
        }
        self.path.pop();
    }
}

fn fill(value: FieldValue<'_>, constraint: &Constraint, scene: &mut Scene<'_, '_>) -> Field {
    match value {
        FieldValue::Valid { identity, text } => {
            Field::Valid { identity: identity.to_vec(), text: trim(text).to_owned() }
        }
        FieldValue::Nil => Field::Nil,
        FieldValue::Invalid => Field::Faulty,
        FieldValue::Complex => {
            report(constraint, "has a field whose element has no simple value", scene);
            Field::Faulty
        }
    }
}

impl Scope<'_> {
    /// Takes the fields of a selected element that has ended.
    fn add(&mut self, fields: &[Field], scene: &mut Scene<'_, '_>) {
        let (mut key, mut texts) = (Vec::new(), Vec::new());
        for field in fields {
            match field {
                Field::Valid { identity, text } => {
                    // The length keeps two lists from sharing their items in another way.
                    key.extend((identity.len() as u32).to_le_bytes());
                    key.extend(identity);
                    texts.push(text);
                }
                Field::Absent | Field::Nil if self.constraint.category == Category::Key => {
                    return report(
                        self.constraint,
                        "finds no value for a field of this element",
                        scene,
                    );
                }
                _ => return,
            }
        }
        if let Category::KeyRef(_) = self.constraint.category {
            self.references.push(KeyReference {
                key: key.into(),
                shown: quote_all(texts),
                mention: Mention::of(scene),
            });
        } else if !self.keys.insert(key.into()) {
            report(self.constraint, &format!("has {} twice", quote_all(texts)), scene);
        }
    }
}

/// `siblings` are all the scopes of the element that has ended.
fn report_unmatched(
    references: Vec<KeyReference>,
    scope: &Scope<'_>,
    siblings: &[Scope<'_>],
    scene: &mut Scene<'_, '_>,
) {
    let Category::KeyRef(target) = scope.constraint.category else { return };
    let (schema, own) =
        (scene.schema(), siblings.iter().find(|other| other.constraint.name == target));
    for KeyReference { key, shown, mention } in references {
        if !own.is_some_and(|own| own.keys.contains(&key)) && scope.inherited.get(&key) != Some(&1)
        {
            scene.judge.report_violation(|| {
                let keyref = describe(scope.constraint, schema);
                let message = format!(
                    "{keyref} has {shown}, which is no value of the key {}",
                    local(schema, target)
                );
                mention.finding(message, declared_at(scope.constraint, schema))
            });
        }
    }
}
