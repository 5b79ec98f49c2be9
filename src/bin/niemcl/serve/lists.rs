//! `GET /lists` and `GET /lookup`: the code lists of a set, and their entries.

use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, Uri};
use axum::response::Response;
use niemcl::{Availability, Cancellation, CodeList, ColumnValue, Entry, Error, KnownList};
use serde::Serialize;
use serde_json::{Map, Value};

use super::problem::{self, Problem};
use super::query::parameters;
use super::service::{RequestedSet, Service};

const DEFAULT_PAGE_SIZE: usize = 100;
const MAX_PAGE_SIZE: usize = 1000;

/// The response of `/lists`.
#[derive(Serialize)]
struct ListsResponse<'a> {
    lists: Vec<JsonList<'a>>,
    enumerations: Vec<JsonList<'a>>,
}

#[derive(Serialize)]
struct JsonList<'a> {
    identifier: &'a str,
    name: Option<String>,
    bound: bool,
    state: ListState,
    entries: Option<usize>,
    columns: Vec<&'a str>,
    reason: Option<&'a str>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum ListState {
    Loaded,
    Empty,
    External,
    Unresolved,
}

pub async fn lists(
    State(service): State<Arc<Service>>,
    RequestedSet(set): RequestedSet,
) -> Result<Response, Problem> {
    let work = move |_, _| {
        problem::json(&ListsResponse {
            lists: set.lists.iter().map(describe).collect(),
            enumerations: set.enumerations().iter().map(describe).collect(),
        })
    };
    service.run(work).await
}

fn describe(known: &KnownList) -> JsonList<'_> {
    let (state, list) = match &known.availability {
        Availability::Loaded(list) if list.is_empty() => (ListState::Empty, Some(list)),
        Availability::Loaded(list) => (ListState::Loaded, Some(list)),
        Availability::External => (ListState::External, None),
        _ => (ListState::Unresolved, None),
    };
    JsonList {
        identifier: &known.identifier,
        name: list.map(CodeList::name),
        bound: known.is_bound,
        state,
        entries: list.map(CodeList::len),
        columns: list.into_iter().flat_map(CodeList::columns).collect(),
        reason: known.availability.reason(),
    }
}

/// The parameters of `/lookup`.
#[derive(Default)]
struct LookupQuery {
    list: Option<String>,
    conditions: Vec<ColumnValue>,
    /// Each is `[COLUMN=]VALUE`, which cannot be split without the list's columns and codes.
    values: Vec<String>,
    includes_descendants: bool,
    /// The text to search for, in lower case.
    search: String,
    offset: usize,
    limit: Option<usize>,
}

/// The response of `/lookup`: one page of the matching entries.
#[derive(Serialize)]
struct LookupResponse<'a> {
    columns: Vec<&'a str>,
    entries: Vec<Map<String, Value>>,
    total: usize,
    offset: usize,
    next_offset: Option<usize>,
}

pub async fn lookup(
    State(service): State<Arc<Service>>,
    RequestedSet(set): RequestedSet,
    uri: Uri,
) -> Result<Response, Problem> {
    let query = LookupQuery::parse(&uri)?;
    let work = move |_, cancellation| {
        let Some(identifier) = &query.list else {
            return Err(Problem::bad_request("name a list with list=URI; /lists has them"));
        };
        let Availability::Loaded(list) = set.code_list(identifier) else {
            let detail = "that identifier leads to no list; /lists has those that the set knows";
            return Err(Problem::new(StatusCode::NOT_FOUND, detail));
        };
        problem::json(&query.run(&list, &cancellation).map_err(lookup_problem)?)
    };
    service.run(work).await
}

fn lookup_problem(error: Error) -> Problem {
    match error {
        Error::Input(finding) => {
            let help = finding.help.map(|help| format!("; {help}")).unwrap_or_default();
            Problem::bad_request(finding.message + &help)
        }
        other => Problem::bad_request(other.to_string()),
    }
}

impl LookupQuery {
    fn parse(uri: &Uri) -> Result<Self, Problem> {
        let mut query = Self::default();
        for parameter in parameters(uri) {
            match parameter.name.as_str() {
                "list" if query.list.is_some() => return Err(parameter.must_be("given once")),
                "list" => query.list = Some(parameter.value),
                "value" => query.values.push(parameter.value),
                "descendants" => query.includes_descendants = parameter.flag()?,
                "search" => query.search = parameter.value.to_lowercase(),
                "offset" => query.offset = parameter.number(0)?,
                "limit" => query.limit = Some(parameter.number(1)?),
                _ => query.conditions.push(ColumnValue::new(parameter.name, parameter.value)),
            }
        }
        Ok(query)
    }

    /// Once cancelled it gives an incomplete page, which no client receives.
    fn run<'a>(
        &self,
        list: &'a CodeList,
        cancellation: &Cancellation,
    ) -> Result<LookupResponse<'a>, Error> {
        let mut conditions = self.conditions.clone();
        conditions
            .extend(self.values.iter().map(|value| crate::lists::parse_column_value(value, list)));
        let mut found = list.lookup(&conditions)?;
        if self.includes_descendants {
            found = found.with_descendants()?;
        }
        let end =
            self.offset.saturating_add(self.limit.unwrap_or(DEFAULT_PAGE_SIZE).min(MAX_PAGE_SIZE));
        let (mut entries, mut total) = (Vec::new(), 0);
        let matches = found.entries().take_while(|_| !cancellation.is_cancelled());
        for entry in matches.filter(|entry| self.matches_search(entry)) {
            if (self.offset..end).contains(&total) {
                entries.push(cells(&entry));
            }
            total += 1;
        }
        let next_offset = (end < total).then_some(end);
        Ok(LookupResponse {
            columns: list.columns().collect(),
            entries,
            total,
            offset: self.offset,
            next_offset,
        })
    }

    fn matches_search(&self, entry: &Entry) -> bool {
        self.search.is_empty()
            || entry.cells().any(|cell| cell.value.to_lowercase().contains(&self.search))
    }
}

/// Of two columns with one name, the first counts.
fn cells(entry: &Entry) -> Map<String, Value> {
    let mut cells = Map::new();
    for cell in entry.cells() {
        cells.entry(cell.column).or_insert(cell.value.into());
    }
    cells
}
