//! Our verdict on structure against that of an independent validator, on generated schemas.

use niemcl::Validator;
use proptest::prelude::*;
use proptest::test_runner::{TestRng, TestRunner};
use xsd_schema::namespace::NamespaceContextSnapshot;
use xsd_schema::validation::{CollectingValidationSink, SchemaValidator, ValidationFlags};
use xsd_schema::{SchemaSet, SchemaSetBuilder};

use crate::generated::{Generator, changed, pick};
use crate::seeded;
use crate::support::{message, schema};

/// Both validators, and how often they have agreed on each verdict.
#[derive(Default)]
struct Agreement {
    valid: usize,
    invalid: usize,
}

impl Agreement {
    fn compare(&mut self, xsd: &str, messages: impl Iterator<Item = String>) {
        // A schema that the oracle holds to be illegal has no verdicts.
        let Ok(theirs) =
            SchemaSetBuilder::new().add_source(xsd, "t.xsd").and_then(SchemaSetBuilder::compile)
        else {
            return;
        };
        let theirs = theirs.into_schema_set();
        let ours = Validator::builder()
            .schema_str("t.xsd", xsd)
            .external("urn:*")
            .xsd(true)
            .build()
            .unwrap();
        for xml in messages {
            let Ok(document) = roxmltree::Document::parse(&xml) else { continue };
            let (report, is_valid) = (ours.validate_str(&xml), oracle(&theirs, &document));
            assert_eq!(report.is_valid(), is_valid, "{xsd}\n{xml}\n{report}");
            *if is_valid { &mut self.valid } else { &mut self.invalid } += 1;
        }
    }

    #[track_caller]
    fn assert_each_at_least(&self, least: usize) {
        assert!(
            self.valid.min(self.invalid) >= least,
            "only {} valid and {} invalid",
            self.valid,
            self.invalid
        );
    }
}

fn oracle(set: &SchemaSet, document: &roxmltree::Document<'_>) -> bool {
    let validator = SchemaValidator::new(set, ValidationFlags::empty());
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    let mut run = validator
        .start_run(CollectingValidationSink { errors: &mut errors, warnings: &mut warnings });
    let bindings = vec![(set.name_table.add("t"), set.name_table.add("urn:t"))];
    let prefixes = NamespaceContextSnapshot { default_ns: None, bindings };
    // `None` stands for an end tag.
    let mut waiting = vec![Some(document.root_element())];
    while let Some(next) = waiting.pop() {
        let Some(node) = next else {
            run.validate_end_element();
            continue;
        };
        if node.is_text() {
            run.validate_text(node.text().unwrap());
            continue;
        }
        let (name, retyped) =
            (node.tag_name(), node.attributes().find(|attribute| attribute.name() == "type"));
        run.validate_element(
            name.name(),
            name.namespace().unwrap_or(""),
            retyped.map(|attribute| attribute.value()),
            None,
            &prefixes,
        );
        for attribute in node.attributes().filter(|attribute| attribute.name() != "type") {
            run.validate_attribute(
                attribute.name(),
                attribute.namespace().unwrap_or(""),
                attribute.value(),
            );
        }
        run.validate_end_of_attributes();
        waiting.push(None);
        waiting.extend(node.children().rev().map(Some));
    }
    drop(run);
    errors.is_empty()
}

#[test]
fn derived_types_groups_and_wildcards_get_the_oracles_verdict() {
    let (mut runner, mut agreement) = (TestRunner::new(seeded::config(1)), Agreement::default());
    for round in 0..40 {
        let (case, mut rng) = (Generator::case(runner.new_rng(), round), runner.new_rng());
        agreement.compare(&case.xsd, (0..12).map(|_| changed(&case.xml, &mut rng)));
    }
    agreement.assert_each_at_least(50);
}

struct Particle {
    least: usize,
    most: Option<usize>,
    term: Term,
}

enum Term {
    Element(usize),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
}

impl Particle {
    fn random(rng: &mut TestRng, depth: usize, names: &mut usize) -> Self {
        let (least, kind) =
            (pick(rng, &[0, 1, 1, 2]), rng.random_range(if depth == 0 { 0..2 } else { 0..4 }));
        let most = pick(rng, &[Some(least.max(1)), Some(least + 1), Some(3), None]);
        let term = if kind > 1 || depth > 2 {
            *names += 1;
            Term::Element(*names)
        } else {
            let inner =
                (0..rng.random_range(1..4)).map(|_| Self::random(rng, depth + 1, names)).collect();
            if kind == 0 { Term::Sequence(inner) } else { Term::Choice(inner) }
        };
        Self { least, most, term }
    }

    fn xsd(&self) -> String {
        let most = self.most.map_or("unbounded".to_owned(), |most| most.to_string());
        let occurs = format!(r#"minOccurs="{}" maxOccurs="{most}""#, self.least);
        let group = |kind: &str, inner: &[Self]| {
            format!(
                "<xs:{kind} {occurs}>{}</xs:{kind}>",
                inner.iter().map(Self::xsd).collect::<String>()
            )
        };
        match &self.term {
            Term::Element(name) => format!(r#"<xs:element name="e{name}" {occurs}/>"#),
            Term::Sequence(inner) => group("sequence", inner),
            Term::Choice(inner) => group("choice", inner),
        }
    }

    /// Content that fits, but for a count that is now and then one off.
    fn xml(&self, rng: &mut TestRng) -> String {
        let most = self.most.unwrap_or(3);
        let times = match rng.random_range(0..16) {
            0 => self.least.saturating_sub(1),
            1 => most + 1,
            _ => rng.random_range(self.least..=most),
        };
        let once = |_| match &self.term {
            Term::Element(name) => format!("<e{name}/>"),
            Term::Sequence(inner) => inner.iter().map(|particle| particle.xml(rng)).collect(),
            Term::Choice(inner) => inner[rng.random_range(0..inner.len())].xml(rng),
        };
        (0..times).map(once).collect()
    }
}

#[test]
fn nested_counts_get_the_oracles_verdict() {
    let (mut rng, mut agreement) =
        (TestRunner::new(seeded::config(1)).new_rng(), Agreement::default());
    for _ in 0..150 {
        let model = Particle::random(&mut rng, 0, &mut 0);
        let xsd = schema(&format!(
            r#"<xs:element name="Root"><xs:complexType>{}</xs:complexType></xs:element>"#,
            model.xsd()
        ));
        agreement.compare(&xsd, (0..10).map(|_| message(&model.xml(&mut rng))));
    }
    agreement.assert_each_at_least(100);
}

const BASES: [&str; 7] = ["string", "token", "decimal", "int", "double", "hexBinary", "t:Numbers"];
const FACETS: [&str; 10] = [
    r#"length value="2""#,
    r#"minLength value="2""#,
    r#"maxLength value="3""#,
    r#"pattern value="[0-9]+""#,
    r#"enumeration value="10""#,
    r#"minInclusive value="5""#,
    r#"maxExclusive value="100""#,
    r#"totalDigits value="2""#,
    r#"fractionDigits value="0""#,
    r#"whiteSpace value="collapse""#,
];
const VALUES: [&str; 14] =
    ["", "5", "10", " 10 ", "010", "10.0", "4.5", "100", "-7", "1e1", "AB", "1 2", "1 2 3 4", "x"];

#[test]
fn facets_get_the_oracles_verdict() {
    let (mut rng, mut agreement) =
        (TestRunner::new(seeded::config(1)).new_rng(), Agreement::default());
    for _ in 0..200 {
        let base = pick(&mut rng, &BASES);
        let base = if base.contains(':') { base.to_owned() } else { format!("xs:{base}") };
        let [inner, outer] = [(); 2].map(|()| pick(&mut rng, &FACETS));
        let xsd = schema(&format!(
            r#"<xs:simpleType name="Numbers"><xs:list itemType="xs:int"/></xs:simpleType>
            <xs:simpleType name="Inner"><xs:restriction base="{base}"><xs:{inner}/></xs:restriction></xs:simpleType>
            <xs:simpleType name="Outer"><xs:restriction base="t:Inner"><xs:{outer}/></xs:restriction></xs:simpleType>
            <xs:element name="Root" type="t:Outer"/>"#
        ));
        agreement.compare(
            &xsd,
            VALUES.iter().map(|value| format!(r#"<t:Root xmlns:t="urn:t">{value}</t:Root>"#)),
        );
    }
    agreement.assert_each_at_least(100);
}
