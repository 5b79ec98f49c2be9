//! `niemcl explain`: what a rule, or a clause of XML Schema, means.

use niemcl::{Citation, Rule};
use serde_json::{Value, json};

use crate::output::Output;
use crate::{CommandError, Outcome, args};

pub fn explain(name: Option<String>, output: &Output) -> Result<Outcome, CommandError> {
    if let Some(clause) = name.as_deref().and_then(xsd_clause) {
        return explain_xsd(&clause, output);
    }
    let rules = name.as_deref().map_or_else(|| Ok(Rule::all().collect()), find)?;
    let text: Vec<_> = rules
        .iter()
        .map(|&rule| {
            if name.is_some() {
                in_full(rule)
            } else {
                format!("{rule:<27} {:<8} {}", rule.severity().to_string(), rule.summary())
            }
        })
        .collect();
    let text = text.join(if name.is_some() { "\n\n" } else { "\n" }) + "\n";
    let json = json!({"rules": rules.into_iter().map(as_json).collect::<Vec<_>>()});
    output.write_result(&text, |out| writeln!(out, "{json:#}")).map(|()| Outcome::Passed)
}

/// Clauses that Xerces cites and niemcl does not, with the clause that niemcl cites instead.
const XERCES_SYNONYMS: [(&str, &str); 3] = [
    ("cvc-complex-type.3.2.1", "cvc-complex-type.3.2.2"),
    ("cvc-datatype-valid.1.2.2", "cvc-datatype-valid"),
    ("cvc-id.3", "cvc-identity-constraint.3"),
];

/// Clauses that say only that a value is invalid. niemcl cites the cause, such as a facet.
const INVALID_VALUE: [&str; 4] =
    ["cvc-type.3.1.3", "cvc-attribute.3", "cvc-elt.5.1.1", "cvc-facet-valid"];

/// The clause, in lower case, in `XSD cvc-elt.1` or in Xerces's `cvc-elt.1.a: Cannot find …`.
fn xsd_clause(written: &str) -> Option<String> {
    let written = written.trim().to_ascii_lowercase();
    let name = written.trim_start_matches("xsd ").split([':', ' ']).next()?;
    // Xerces adds a letter, and at times a number after it, to tell its messages for one clause apart.
    let is_of_clause = |part: &&str| part.len() > 1 || part.parse::<u8>().is_ok();
    let clause = name.split('.').take_while(is_of_clause).collect::<Vec<_>>().join(".");
    clause.starts_with("cvc-").then_some(clause)
}

/// Whether `clause`, as [`xsd_clause`] gives it, is the clause `name` or contains it.
fn covers(clause: &str, name: &str) -> bool {
    if INVALID_VALUE.contains(&clause) {
        return name.contains("-valid");
    }
    let synonym = XERCES_SYNONYMS.iter().find(|(xerces, _)| *xerces == clause);
    let clause = synonym.map_or(clause, |(_, ours)| ours);
    format!("{}.", name.to_ascii_lowercase()).starts_with(&format!("{clause}."))
}

fn explain_xsd(clause: &str, output: &Output) -> Result<Outcome, CommandError> {
    let rule = Rule::SchemaInvalid;
    let (mut texts, mut constraints) = (Vec::new(), Vec::new());
    for &constraint in rule.xsd_constraints().iter().filter(|known| covers(clause, known.name())) {
        let spec = Citation::Xsd(constraint).to_string();
        let (summary, remedy) = (constraint.summary(), constraint.remedy());
        texts.push(format!("{spec} ({rule})\n\n  What: {summary}\n  Fix:  {remedy}\n"));
        constraints.push(json!({"spec": spec, "summary": summary, "remedy": remedy}));
    }
    if texts.is_empty() {
        return Err(CommandError::Usage(format!(
            "{clause:?}: niemcl cites no such clause of XML Schema; \
             a name without its numbers, such as cvc-elt, lists the clauses"
        )));
    }
    if INVALID_VALUE.contains(&clause) {
        texts.insert(
            0,
            format!("{clause} means that a value is invalid. niemcl cites the cause:\n"),
        );
    }
    let json = json!({"rules": [as_json(rule)], "constraints": constraints});
    output
        .write_result(&texts.join("\n"), |out| writeln!(out, "{json:#}"))
        .map(|()| Outcome::Passed)
}

/// The rule called `name`. If `name` is a citation such as `4-16`, the rules that relate to it.
fn find(name: &str) -> Result<Vec<Rule>, CommandError> {
    let is_meant = |citation: &Citation| {
        let written = citation.to_string();
        written.eq_ignore_ascii_case(name) || written.strip_prefix("NIEM ") == Some(name)
    };
    let citing: Vec<_> = Rule::all()
        .filter(|rule| rule.citations().iter().chain(rule.related_citations()).any(is_meant))
        .collect();
    if !citing.is_empty() {
        return Ok(citing);
    }
    args::rule(name)
        .map(|rule| vec![rule])
        .map_err(|problem| CommandError::Usage(format!("{name:?}: {problem}")))
}

fn citations(rule: Rule) -> Vec<String> {
    rule.citations().iter().map(ToString::to_string).collect()
}

fn in_full(rule: Rule) -> String {
    let about = [vec![rule.severity().to_string()], citations(rule)].concat().join(", ");
    format!(
        "{rule} ({about})\n\n  What: {}\n  Why:  {}\n  Fix:  {}",
        rule.summary(),
        rule.reason(),
        rule.remedy()
    )
}

fn as_json(rule: Rule) -> Value {
    json!({
        "rule": rule.name(),
        "severity": rule.severity().to_string(),
        "spec": citations(rule),
        "summary": rule.summary(),
        "reason": rule.reason(),
        "remedy": rule.remedy(),
    })
}
