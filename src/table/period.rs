//! When a list, or one entry, is in force.

use chrono::Utc;

use crate::text::bare;
use crate::value::{Builtin, Reading};

/// A period of validity. Each end is a date, or a date and time; any other text is ignored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Period {
    pub from: Option<String>,
    pub to: Option<String>,
}

impl Period {
    pub fn ends(&self) -> impl Iterator<Item = &str> {
        self.from.iter().chain(&self.to).map(String::as_str)
    }

    pub fn is_endless(&self) -> bool {
        self.ends().next().is_none()
    }

    /// If the current time is outside the period, the end of a sentence that says so.
    pub fn excuse(&self) -> Option<String> {
        let now = || instant(&Utc::now().to_rfc3339());
        if let Some(from) = self.from.as_ref().filter(|_| self.start() > now()) {
            return Some(format!("is not valid until {}", bare(from)));
        }
        let to = self.to.as_ref().filter(|_| self.end().is_some_and(|end| Some(end) < now()))?;
        Some(format!("was valid only until {}", bare(to)))
    }

    pub fn ends_before_it_starts(&self) -> bool {
        self.end().is_some() && self.end() < self.start()
    }

    /// The start as an `xs:dateTime`, if it can be read.
    pub fn first_moment(&self) -> Option<String> {
        moment(self.from.as_ref()?, "00:00:00")
    }

    /// The end as an `xs:dateTime`, if it can be read.
    pub fn last_moment(&self) -> Option<String> {
        moment(self.to.as_ref()?, "23:59:59")
    }

    fn start(&self) -> Option<Vec<u8>> {
        instant(&self.first_moment()?)
    }

    fn end(&self) -> Option<Vec<u8>> {
        instant(&self.last_moment()?)
    }
}

/// A key that sorts `xs:dateTime` values in order of time.
fn instant(text: &str) -> Option<Vec<u8>> {
    Reading::from(Builtin::DateTime).key(text)
}

/// `text` as a canonical `xs:dateTime`. A date alone covers its whole day, so it is given `time`.
fn moment(text: &str, time: &str) -> Option<String> {
    let whole = match text.split_at_checked("2024-12-31".len()) {
        Some((date, zone)) if !text.contains('T') => {
            format!("{date}T{time}{}", if zone.is_empty() { "Z" } else { zone })
        }
        _ => text.to_owned(),
    };
    Reading::from(Builtin::DateTime).canonical(&whole)
}
