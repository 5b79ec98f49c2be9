//! `GET /openapi.json`: the OpenAPI description of the service.

use axum::response::Response;
use serde_json::{Map, Value, json};

use super::problem::{self, Problem};
use super::service::SetName;

pub async fn openapi(_: SetName) -> Result<Response, Problem> {
    problem::json(&description().map_err(Problem::internal)?)
}

/// `openapi.json`, extended with the report's JSON Schema and each route under `/sets/{set}`.
pub fn description() -> serde_json::Result<Value> {
    let mut description: Value = serde_json::from_str(include_str!("openapi.json"))?;
    description["info"]["version"] = env!("CARGO_PKG_VERSION").into();

    let report = include_str!("../../../../schemas/report.schema.json");
    let mut report: Map<String, Value> =
        serde_json::from_str(&report.replace("#/$defs/", "#/components/schemas/"))?;
    report.remove("$schema");
    let schemas = &mut description["components"]["schemas"];
    for (name, schema) in members(report.remove("$defs").unwrap_or_default()) {
        schemas[name] = schema;
    }
    schemas["report"] = report.into();

    for (path, mut item) in members(description["paths"].clone()) {
        for operation in item.as_object_mut().into_iter().flat_map(Map::values_mut) {
            let id = operation["operationId"].as_str().unwrap_or_default();
            operation["operationId"] = format!("{id}InSet").into();
        }
        item["parameters"] = json!([{"$ref": "#/components/parameters/set"}]);
        description["paths"][format!("/sets/{{set}}{path}")] = item;
    }
    Ok(description)
}

fn members(object: Value) -> Map<String, Value> {
    if let Value::Object(members) = object { members } else { Map::new() }
}
