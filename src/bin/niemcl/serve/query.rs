//! The query parameters of a request. An unknown parameter or value is refused, never ignored.

use axum::http::Uri;

use super::problem::Problem;

pub struct Parameter {
    pub name: String,
    pub value: String,
}

pub fn parameters(uri: &Uri) -> impl Iterator<Item = Parameter> {
    url::form_urlencoded::parse(uri.query().unwrap_or_default().as_bytes())
        .map(|(name, value)| Parameter { name: name.into_owned(), value: value.into_owned() })
}

/// For a route that takes no parameter.
pub fn refuse_parameters(uri: &Uri) -> Result<(), Problem> {
    let unknown = |Parameter { name, .. }| {
        Err(Problem::bad_request(format!("there is no parameter {name}; this route takes none")))
    };
    parameters(uri).next().map_or(Ok(()), unknown)
}

impl Parameter {
    /// Reads a boolean. A name without a value means true.
    pub fn flag(&self) -> Result<bool, Problem> {
        match self.value.as_str() {
            "" | "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.must_be("true or false")),
        }
    }

    pub fn number(&self, minimum: usize) -> Result<usize, Problem> {
        let number = self.value.parse().ok().filter(|number| *number >= minimum);
        number.ok_or_else(|| self.must_be(&format!("a whole number, {minimum} or more")))
    }

    /// The 400 that says which values the parameter takes.
    pub fn must_be(&self, expected: &str) -> Problem {
        Problem::bad_request(format!("the parameter {} must be {expected}", self.name))
    }
}
