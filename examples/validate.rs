//! Judges messages on several threads with one validator, and prints what each value means.
//!
//!     cargo run --example validate

use niemcl::{Error, Report, Validator};

fn main() -> Result<(), Error> {
    let validator = Validator::builder()
        .catalog("examples/towing/xml-catalog.xml")
        .show_bindings(true)
        .build()?;

    let (valid, invalid) = rayon::join(
        || validator.validate_file("examples/towing/messages/valid.xml"),
        || validator.validate_file("examples/towing/messages/invalid.xml"),
    );
    let report: Report = [valid?, invalid?].into_iter().collect();

    for binding in report.bindings() {
        let meaning = binding
            .entries
            .first()
            .and_then(|entry| entry.get("definition").or(entry.get("class")));
        println!("{} is {}: {}", binding.path, binding.status, meaning.unwrap_or("-"));
    }
    println!("{}", report.summary());
    Ok(())
}
