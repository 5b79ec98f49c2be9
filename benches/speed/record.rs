//! One record of the workload, as XML and as JSON.

use crate::workload::{COUNTRIES, HEADINGS, MAKES, MODELS, OFFENSES, country, scatter};

const NARRATIVE: &str = "The vehicle was stopped at the roadside after a routine check, \
    and the driver was given a written notice.";

pub struct Record {
    id: String,
    date: String,
    given_name: String,
    surname: String,
    country: String,
    make: String,
    model: String,
    offense: String,
    heading: String,
}

impl Record {
    /// One record in 100 has one wrong value, and the four bindings take turns at it.
    pub fn new(number: usize) -> Self {
        let wrong = |binding: usize, fault: &'static str| {
            if number % 400 == 100 * binding + 5 { fault } else { "" }
        };
        let make = scatter(number, MAKES);
        Self {
            id: format!("R-{number:09}"),
            date: format!("2026-{:02}-{:02}", number % 12 + 1, number % 28 + 1),
            given_name: format!("Given {}", scatter(number, 9000)),
            surname: format!("Surname {}", scatter(number, 90_000)),
            country: country(scatter(number, COUNTRIES)) + wrong(0, "X"),
            make: format!("MK{make:03}"),
            model: format!("MD{:03}{}", make + scatter(number + 1, MODELS), wrong(1, "X")),
            offense: format!("OF{:05}{}", 7 * scatter(number, OFFENSES), wrong(2, "X")),
            heading: format!("{}{}.{:02}", wrong(3, "-1"), scatter(number, HEADINGS), number % 100),
        }
    }

    pub fn xml(self) -> String {
        let Self { id, date, given_name, surname, country, make, model, offense, heading } = self;
        format!(
            r#"  <b:Record>
    <b:RecordID>{id}</b:RecordID>
    <b:FiledDate>{date}</b:FiledDate>
    <b:Person>
      <b:GivenName>{given_name}</b:GivenName>
      <b:SurName>{surname}</b:SurName>
      <b:CountryCode>{country}</b:CountryCode>
    </b:Person>
    <b:Vehicle>
      <b:MakeCode>{make}</b:MakeCode>
      <b:ModelCode>{model}</b:ModelCode>
    </b:Vehicle>
    <b:OffenseCode cli:codeListURI="urn:example:offense">{offense}</b:OffenseCode>
    <b:HeadingValue>{heading}</b:HeadingValue>
    <b:NarrativeText>{NARRATIVE}</b:NarrativeText>
  </b:Record>"#
        )
    }

    pub fn json(self) -> String {
        let Self { id, date, given_name, surname, country, make, model, offense, heading } = self;
        format!(
            r#"  {{
    "b:RecordID": "{id}",
    "b:FiledDate": "{date}",
    "b:Person": {{
      "b:GivenName": "{given_name}",
      "b:SurName": "{surname}",
      "b:CountryCode": "{country}"
    }},
    "b:Vehicle": {{
      "b:MakeCode": "{make}",
      "b:ModelCode": "{model}"
    }},
    "b:OffenseCode": {{"cli:codeListURI": "urn:example:offense", "rdf:value": "{offense}"}},
    "b:HeadingValue": {heading},
    "b:NarrativeText": "{NARRATIVE}"
  }}"#
        )
    }
}
