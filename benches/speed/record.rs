//! One record of the workload, as XML and as JSON. It is shaped as NIEM messages are: IDs and
//! references, several namespaces, substitution groups, deep nesting and short values.

use crate::workload::{COUNTRIES, HEADINGS, MAKES, MODELS, OFFENSES, country, scatter};

/// Whether JSON objects have an `@id`, and are referred to by it.
#[derive(Clone, Copy)]
pub enum JsonIds {
    Without,
    With,
}

pub struct Record {
    id: usize,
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
            id: number,
            date: format!("2026-{:02}-{:02}", number % 12 + 1, number % 28 + 1),
            given_name: format!("G{}", scatter(number, 9000)),
            surname: format!("S{}", scatter(number, 90_000)),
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
            r#"  <b:Record s:id="R{id}">
    <nc:ActivityIdentification>
      <nc:IdentificationID>{id}</nc:IdentificationID>
    </nc:ActivityIdentification>
    <nc:ActivityDate>
      <nc:Date>{date}</nc:Date>
    </nc:ActivityDate>
    <nc:Person s:id="P{id}">
      <nc:PersonName>
        <nc:PersonGivenName>{given_name}</nc:PersonGivenName>
        <nc:PersonSurName>{surname}</nc:PersonSurName>
      </nc:PersonName>
      <nc:PersonResidence>
        <nc:Address>
          <nc:CountryCode>{country}</nc:CountryCode>
        </nc:Address>
      </nc:PersonResidence>
    </nc:Person>
    <nc:Vehicle s:id="V{id}">
      <nc:MakeCode>{make}</nc:MakeCode>
      <nc:ModelCode>{model}</nc:ModelCode>
    </nc:Vehicle>
    <j:Offense>
      <j:OffenseCode cli:codeListURI="urn:example:offense">{offense}</j:OffenseCode>
      <j:OffenseAttemptedIndicator>false</j:OffenseAttemptedIndicator>
      <j:OffenseAugmentation>
        <j:HeadingValue>{heading}</j:HeadingValue>
      </j:OffenseAugmentation>
    </j:Offense>
    <nc:PersonVehicleAssociation>
      <nc:Person s:ref="P{id}" xsi:nil="true"/>
      <nc:Vehicle s:ref="V{id}" xsi:nil="true"/>
    </nc:PersonVehicleAssociation>
  </b:Record>"#
        )
    }

    pub fn json(self, ids: JsonIds) -> String {
        let Self { id, date, given_name, surname, country, make, model, offense, heading } = self;
        let [record, person, vehicle] = ["R", "P", "V"].map(|kind| match ids {
            JsonIds::Without => String::new(),
            JsonIds::With => format!(r##""@id": "#{kind}{id}","##),
        });
        let association = match ids {
            JsonIds::Without => String::new(),
            JsonIds::With => format!(
                r##",
    "nc:PersonVehicleAssociation": {{
      "nc:Person": {{"@id": "#P{id}"}},
      "nc:Vehicle": {{"@id": "#V{id}"}}
    }}"##
            ),
        };
        format!(
            r##"  {{{record}
    "nc:ActivityIdentification": {{
      "nc:IdentificationID": "{id}"
    }},
    "nc:ActivityDate": {{
      "nc:Date": "{date}"
    }},
    "nc:Person": {{{person}
      "nc:PersonName": {{
        "nc:PersonGivenName": "{given_name}",
        "nc:PersonSurName": "{surname}"
      }},
      "nc:PersonResidence": {{
        "nc:Address": {{
          "nc:CountryCode": "{country}"
        }}
      }}
    }},
    "nc:Vehicle": {{{vehicle}
      "nc:MakeCode": "{make}",
      "nc:ModelCode": "{model}"
    }},
    "j:Offense": {{
      "j:OffenseCode": {{"cli:codeListURI": "urn:example:offense", "rdf:value": "{offense}"}},
      "j:OffenseAttemptedIndicator": false,
      "j:OffenseAugmentation": {{
        "j:HeadingValue": {heading}
      }}
    }}{association}
  }}"##
        )
    }
}
