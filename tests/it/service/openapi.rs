//! The service does what `/openapi.json` says.

use serde_json::json;

use super::*;
use crate::support::zip;

#[track_caller]
fn assert_described(description: &Value, operation: &Value, answer: &Response) {
    let responses = &operation["responses"];
    let mut response = responses.get(answer.status.to_string()).unwrap_or(&responses["default"]);
    if let Some(reference) = response["$ref"].as_str() {
        response = description.pointer(&reference[1..]).unwrap();
    }
    let media_type = answer.headers["content-type"].split(';').next().unwrap();
    let content = response["content"].get(media_type).unwrap_or_else(|| panic!("{answer:?}"));
    if let Some(schema) = content.get("schema") {
        let whole = json!({"allOf": [schema], "components": description["components"]});
        jsonschema::validate(&whole, &answer.json()).unwrap_or_else(|error| panic!("{error}"));
    }
}

/// A query with each parameter of the operation.
fn query(operation: &Value) -> String {
    let pair = |parameter: &Value| {
        let (name, default) =
            (parameter["name"].as_str().unwrap(), &parameter["schema"]["default"]);
        match (name, default) {
            ("list", _) => "list=urn:l:a".to_owned(),
            (_, Value::Null) => format!("{name}=A"),
            _ => format!("{name}={}", default.to_string().trim_matches('"')),
        }
    };
    let parameters = operation["parameters"].as_array().into_iter().flatten();
    parameters.map(pair).collect::<Vec<_>>().join("&")
}

#[test]
fn each_route_takes_its_method_and_parameters_and_answers_in_its_shape() {
    let server = serve(&set_folder(), SET);
    let description = server.get("/openapi.json").json();
    let paths = description["paths"].as_object().unwrap();
    assert_eq!(paths.len(), 16);
    for (path, item) in paths {
        let operation = item.get("get").unwrap_or(&item["post"]);
        let target = format!("{}?{}", path.replace("{set}", "default"), query(operation));
        let message = message_with_code("A").into_bytes();
        let body = if path.ends_with("/unzip") { zip(&[("m.xml", &message)]) } else { message };
        for (method, answer) in
            [("get", server.get(&target)), ("post", server.request(post(&target, &[], body)))]
        {
            answer.expect(if item.get(method).is_some() { 200 } else { 405 }, "");
            assert_described(&description, operation, &answer);
        }
    }
}

#[test]
fn each_format_and_each_refusal_is_described() {
    let server = serve(&set_folder(), SET);
    let description = server.get("/openapi.json").json();
    let operation = &description["paths"]["/validate"]["post"];
    let formats = operation["parameters"][0]["schema"]["enum"].as_array().unwrap();
    for format in formats.iter().map(|format| format.as_str().unwrap()) {
        let answer = server.request(post(
            &format!("/validate?format={format}"),
            &[],
            message_with_code("Z"),
        ));
        answer.expect(422, "code-not-in-list");
        assert_described(&description, operation, &answer);
    }
    let refusal = server.request(post("/validate?format=pdf", &[], ""));
    assert_described(&description, operation, &refusal);
    assert_eq!(refusal.json()["detail"].as_str().unwrap().split(", ").count(), formats.len());
}
