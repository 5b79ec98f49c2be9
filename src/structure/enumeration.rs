//! An enumeration is a code list inside the schema, and gets the same help and the same counts.

use super::names::with_declaration;
use super::scene::Scene;
use crate::advice::{Effort, advise};
use crate::finding::{ColumnValue, Finding, Rule};
use crate::judge::{Judge, Node};
use crate::matching::Query;
use crate::schema::{Schema, TypeId};
use crate::table::CODE;
use crate::text::{cut, quote};
use crate::value::{Gathered, Identity, Invalid};
use crate::voice::{Setting, Voice};

/// The most characters of a value that a finding keeps.
const KEPT_CHARS: usize = 1000;

/// A value that its type's enumeration lacks.
pub(super) struct Outsider<'v> {
    /// The type that stands for the list.
    list: TypeId,
    value: &'v str,
}

impl<'v> Outsider<'v> {
    /// `None` if the text is enumerated, and has some other fault.
    pub fn of(list: TypeId, text: &'v str, why: &'v Invalid<'_>) -> Option<Self> {
        match why {
            Invalid::Item(item, why) => Self::of(list, item, why),
            Invalid::Facet(_) => None,
            _ => Some(Self { list, value: text }),
        }
    }

    pub fn count(&self, judge: &mut Judge<'_>) {
        let value = judge.bound().schema.simple(self.list).datatype.white_space().apply(self.value);
        judge.count_outsider(self.list, &value);
    }

    pub fn finding(
        &self,
        rule: Rule,
        schema: &Schema,
        node: &dyn Node,
        effort: Effort,
        voice: Voice,
    ) -> Finding {
        let value = schema.simple(self.list).datatype.white_space().apply(self.value);
        let queries =
            [Query { column: CODE, value_type: schema.values(self.list).type_of(&value) }];
        let matcher = schema.codes(self.list).matcher(&queries);
        let advice = matcher
            .map(|matcher| advise(&matcher, &queries, &[&value], effort, voice))
            .unwrap_or_default();
        let mut help = with_declaration(advice.help, schema, self.list).unwrap_or_default();
        if rule == Rule::NotInEnumeration {
            help += &format!("; with {} this is an error", voice.name(Setting::Xsd));
        }
        let message = format!("{} is not a code in {}", quote(&value), schema.type_name(self.list));
        Finding {
            path: Some(node.path()),
            values: vec![ColumnValue::new(CODE, cut(&value, KEPT_CHARS))],
            suggestions: advice.suggestions,
            ..Finding::new(rule, node.place(), message).with_help(help)
        }
    }
}

/// Checks a value against its type's enumeration alone, as is done without the structure.
pub(crate) fn check_enumerated(
    of: TypeId,
    text: &str,
    gathered: &mut Gathered,
    scene: &mut Scene<'_, '_>,
) {
    let (schema, node) = (scene.schema(), scene.node);
    let simple = schema.simple(of);
    let Some(list) = simple.enumerated_as else { return };
    scene.judge.count_enumerated(list);
    gathered.clear();
    if let Err(why) = simple.datatype.check(text, scene.around, Identity::Unwanted, gathered)
        && let Some(outsider) = Outsider::of(list, text, &why)
    {
        outsider.count(scene.judge);
        let (rule, voice) = (Rule::NotInEnumeration, scene.judge.voice());
        scene
            .judge
            .report_searching(rule, |effort| outsider.finding(rule, schema, node, effort, voice));
    }
}
