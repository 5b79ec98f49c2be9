//! A timeout or a lost client stops the work, so that the next request is served.

use std::net::Shutdown;

use super::*;

/// Serves one request at a time, so a verdict shows that all earlier work has stopped.
fn serve_one_at_a_time(timeout_seconds: u32) -> Server {
    let limits = format!("--max-requests 1 --limit gzip-ratio=1M --timeout {timeout_seconds}");
    serve(&set_folder(), &format!("{SET} {limits}"))
}

/// 2 MiB of gzip: more than a socket holds, and less than the service reads ahead. Validating all
/// its elements would take longer than any test waits.
fn slow_message() -> Vec<u8> {
    let member = gzip(&"<b/>".repeat(1 << 18));
    [gzip("<a>"), member.repeat((2 << 20) / member.len()), gzip("</a>")].concat()
}

#[track_caller]
fn wait_for_a_verdict(server: &Server) {
    wait_until(|| server.validate(message_with_code("A")).status == 200);
}

#[test]
fn a_timeout_stops_the_work() {
    let server = serve_one_at_a_time(1);
    server.validate(slow_message()).expect(408, "--timeout");
    wait_for_a_verdict(&server);
    server.begin_request("never sent").request("").unwrap().expect(408, "--timeout");
    wait_for_a_verdict(&server);
}

#[test]
fn a_lost_client_stops_the_work_however_much_it_has_sent() {
    let (server, message) = (serve_one_at_a_time(600), slow_message());
    let pipelined = [&message, request_head("GET /health", &[]).as_bytes()].concat();
    for sent in [&[], &message[..message.len() - 1], &message, &pipelined] {
        let mut connection = server.begin_request(&message);
        connection.send(sent).unwrap();
        drop(connection);
        wait_for_a_verdict(&server);
    }
}

#[test]
fn a_client_that_closes_its_sending_side_is_told_why_slow_work_was_stopped() {
    let server = serve_one_at_a_time(600);
    let mut connection = server.connect().unwrap();
    connection.send(post("/validate", &[], slow_message())).unwrap();
    connection.0.get_ref().shutdown(Shutdown::Write).unwrap();
    connection.request("").unwrap().expect(400, "keep both sides open");
    wait_for_a_verdict(&server);
}
