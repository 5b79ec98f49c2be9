//! When a list, or one entry, is in force.

use chrono::Utc;

use crate::text::printable_name;
use crate::value::{Builtin, KeyEncoder};

/// A period of validity. Each end is a date, or a date and time; any other text is ignored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ValidityPeriod {
    pub from: Option<String>,
    pub to: Option<String>,
}

impl ValidityPeriod {
    pub fn ends(&self) -> impl Iterator<Item = &str> {
        self.from.iter().chain(&self.to).map(String::as_str)
    }

    pub fn is_unlimited(&self) -> bool {
        self.ends().next().is_none()
    }

    /// If the current time is outside the period, the end of a sentence that says so.
    pub fn why_not_in_force(&self) -> Option<String> {
        let now = || date_time_key(&Utc::now().to_rfc3339());
        if let Some(from) = self.from.as_ref().filter(|_| self.start_key() > now()) {
            return Some(format!("is not valid until {}", printable_name(from)));
        }
        let to =
            self.to.as_ref().filter(|_| self.end_key().is_some_and(|end| Some(end) < now()))?;
        Some(format!("was valid only until {}", printable_name(to)))
    }

    pub fn ends_before_it_starts(&self) -> bool {
        self.end_key().is_some() && self.end_key() < self.start_key()
    }

    /// The start as an `xs:dateTime`, if it can be read.
    pub fn start_date_time(&self) -> Option<String> {
        to_date_time(self.from.as_ref()?, "00:00:00")
    }

    /// The end as an `xs:dateTime`, if it can be read.
    pub fn end_date_time(&self) -> Option<String> {
        to_date_time(self.to.as_ref()?, "23:59:59")
    }

    fn start_key(&self) -> Option<Vec<u8>> {
        date_time_key(&self.start_date_time()?)
    }

    fn end_key(&self) -> Option<Vec<u8>> {
        date_time_key(&self.end_date_time()?)
    }
}

/// A key that sorts `xs:dateTime` values in order of time.
fn date_time_key(text: &str) -> Option<Vec<u8>> {
    KeyEncoder::from(Builtin::DateTime).key(text)
}

/// `text` as a canonical `xs:dateTime`. A date alone covers its whole day, so it is given `time`.
fn to_date_time(text: &str, time: &str) -> Option<String> {
    let whole = match text.split_at_checked("2024-12-31".len()) {
        Some((date, zone)) if !text.contains('T') => {
            format!("{date}T{time}{}", if zone.is_empty() { "Z" } else { zone })
        }
        _ => text.to_owned(),
    };
    KeyEncoder::from(Builtin::DateTime).canonical(&whole)
}
