//! `explain`.

use niemcl::{Citation, Rule};
use serde_json::{Value, json};

use crate::output::Output;
use crate::{Failure, Outcome, args};

pub fn explain(name: Option<String>, output: &Output) -> Result<Outcome, Failure> {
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
    output.result(&text, |out| writeln!(out, "{json:#}")).map(|()| Outcome::Clean)
}

/// The rule of that name, or those that cite or are related to that rule of a specification.
fn find(name: &str) -> Result<Vec<Rule>, Failure> {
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
        .map_err(|problem| Failure::Usage(format!("{name:?}: {problem}")))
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
