//! The parameters of a request. One that is not understood is refused, never passed over.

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

impl Parameter {
    /// Its name alone turns it on.
    pub fn flag(&self) -> Result<bool, Problem> {
        match self.value.as_str() {
            "" | "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.must_be("true or false")),
        }
    }

    pub fn number(&self, least: usize) -> Result<usize, Problem> {
        let number = self.value.parse().ok().filter(|number| *number >= least);
        number.ok_or_else(|| self.must_be(&format!("a whole number, {least} or more")))
    }

    pub fn must_be(&self, what: &str) -> Problem {
        Problem::bad_request(format!("the parameter {} must be {what}", self.name))
    }
}
