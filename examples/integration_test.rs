//! What an integration test does: build a set in memory, supply a list from code, and assert.
//!
//!     cargo run --example integration_test

use niemcl::{CodeList, Error, Rule, Validator};

fn main() -> Result<(), Error> {
    let lots = CodeList::from_rows("lots", ["code"], [["HARBOUR"], ["AIRPORT"]])?;
    let validator = Validator::builder()
        .schema_str("towing.xsd", include_str!("towing/schema/towing.xsd"))
        .code_list("urn:example:towing:lot", &lots)
        .list_str("urn:example:towing:reason", "code\nobstruction\n")
        .external("urn:example:towing:vehicle")
        .external("urn:example:towing:weight-class")
        .build()?;

    let message = include_str!("towing/messages/valid.xml");
    validator.validate_str(&message.replace("RIVER", "HARBOUR")).assert_valid();
    validator.validate_str(message).assert_invalid(Rule::CodeNotInList);
    println!("both assertions hold");
    Ok(())
}
