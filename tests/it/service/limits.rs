//! The limits on size, time and requests in flight, and the end of the process.

use super::*;

#[test]
fn a_body_past_the_limit_gets_413() {
    let server = serve(&set_folder(), &format!("{SET} --max-body 1K"));
    let padded =
        |bytes: usize| message_with_code("A") + &" ".repeat(bytes - message_with_code("A").len());
    server.validate(padded(1024)).expect(200, VALID);
    server.validate(padded(1025)).expect(413, "--max-body");
    server.request(chunked_head() + &chunk(&padded(1025)) + &chunk("")).expect(413, "1024 bytes");
    // This client reads only once it has sent all, which is more than any buffer holds.
    server.validate(padded(20 << 20)).expect(413, "--max-body");
}

#[test]
fn a_late_head_or_body_gets_408() {
    let server = serve(&set_folder(), &format!("{SET} --timeout 1"));
    let mut late_head = server.connect().unwrap();
    late_head.send("POST /validate HTTP/1.1\r\nHo").unwrap();
    server.request(chunked_head() + &chunk(&message_with_code("A"))).expect(408, "--timeout");
    late_head.request("").unwrap().expect(408, "--timeout");
}

#[test]
fn slow_clients_block_no_other_until_the_limit_gives_503() {
    let (server, message) =
        (serve(&set_folder(), &format!("{SET} --max-requests 40")), message_with_code("A"));
    let mut slow: Vec<_> = (0..39).map(|_| server.begin_request(&message)).collect();
    server.validate(&message).expect(200, VALID);

    slow.push(server.begin_request(&message));
    let refused = server.validate(&message);
    refused.expect(503, "40 requests");
    assert_eq!(refused.headers["retry-after"], "1");
    server.get("/health").expect(200, "ok");

    for mut connection in slow {
        connection.request(&message).unwrap().expect(200, VALID);
    }
    server.validate(&message).expect(200, VALID);
}

#[cfg(unix)]
#[test]
fn on_sigterm_requests_in_flight_finish() {
    let (mut server, message) =
        (serve(&set_folder(), &format!("{SET} --timeout 600")), message_with_code("Z"));
    let (_idle, mut busy) = (server.connect().unwrap(), server.begin_request(&message));
    let kill = format!("kill -TERM {}", server.process.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    wait_until(|| server.connect().is_err());
    busy.request(&message).unwrap().expect(422, INVALID);
    wait_until(|| server.process.try_wait().unwrap().is_some());
    assert_eq!(server.process.wait().unwrap().code(), Some(0));
}
