//! Well-formed, slow, oversized and broken requests at once, while the set is reloaded.

#![cfg(target_os = "linux")]

use std::thread;

use super::*;
use crate::support::message;

const ROUNDS: usize = 8;
const CLIENTS: usize = 4;
const REQUESTS_PER_CLIENT: usize = 400;
const FAULTY_REQUESTS: usize = 20;
/// Keeping each body, or each set that was replaced, would take several times this.
const MAX_GROWTH_KB: usize = 12 << 10;

/// Both lists have the code `EVEN` in even rounds only.
fn write_set(folder: &Folder, round: usize) {
    let own = if round.is_multiple_of(2) { "EVEN" } else { "ODD" };
    let rows: String = (0..4000).map(|number| format!("C{number},{number:0>400}\n")).collect();
    let mut entries = String::new();
    for list in ["a", "b"] {
        folder
            .write(&format!("set/{round}/{list}.csv"), format!("code,definition\n{own},\n{rows}"));
        entries += &format!(r#"<uri name="urn:l:{list}" uri="{round}/{list}.csv"/>"#);
    }
    replace_file(folder, "set/catalog.xml", &catalog(&entries));
}

/// Each message also names a list of its own, which does not exist.
fn well_behaved_client(server: &Server, client: usize) {
    let mut connection = server.connect().unwrap();
    for number in 0..REQUESTS_PER_CLIENT {
        let name = format!("m{client}-{number}");
        let bound = |list: &str| format!("<t:V cli:codeListURI=\"urn:l:{list}\">EVEN</t:V>");
        let body = message(&(["a", "b", &name].map(bound).concat() + &" ".repeat(8 << 10)));
        let answer =
            connection.request(post(&format!("/validate?name={name}"), &[], body)).unwrap();
        answer.expect(422, &format!("\"{name}\""));
        // A count of 2 would mean that one list was from the old set and one from the new.
        let invalid = &answer.json()["summary"]["invalid_bindings"];
        assert!(invalid == 1 || invalid == 3, "{answer:?}");
    }
}

fn faulty_client(server: &Server) {
    let oversized = " ".repeat(1 << 20);
    for _ in 0..FAULTY_REQUESTS {
        server.validate(&oversized).expect(413, "limit");
        server.request(chunked_head() + &chunk(&oversized) + &chunk("")).expect(413, "limit");
        server.request(chunked_head() + "zz\r\n").expect(400, "malformed");
        server.validate([0xFF, 0, 1]).expect(422, INVALID);
        assert_eq!(server.request("not HTTP\r\n\r\n").status, 400);
        drop(server.begin_request("never sent"));
    }
}

fn run_round(folder: &Folder, server: &Server, round: usize) {
    let stalled: Vec<_> = (0..8).map(|_| server.begin_request("never sent")).collect();
    thread::scope(|scope| {
        for client in 0..CLIENTS {
            scope.spawn(move || well_behaved_client(server, round * CLIENTS + client));
        }
        scope.spawn(|| faulty_client(server));
        write_set(folder, round);
        // Keep sending until the new set is in use, so that the reload happens between requests.
        wait_until(|| {
            server.validate(message_with_code("C1")).expect(200, VALID);
            server.health()["reloads"] == round
        });
    });
    for mut connection in stalled {
        connection.request("").unwrap().expect(408, "time limit");
    }
}

fn resident_kb(server: &Server) -> usize {
    let status = fs::read_to_string(format!("/proc/{}/status", server.process.id())).unwrap();
    status.split_once("VmRSS:").unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}

#[test]
#[ignore = "takes a minute"]
fn under_load_no_answer_is_lost_and_memory_stays_flat() {
    let folder = Folder::new();
    folder.write("set/catalog.xml", "");
    write_set(&folder, 0);
    let server = serve(&folder, &format!("{SET} --reload --max-body 64K --timeout 5"));
    let mut resident = Vec::new();
    for round in 1..=ROUNDS {
        run_round(&folder, &server, round);
        resident.push(resident_kb(&server));
    }
    println!("resident after each round, in kB: {resident:?}");
    assert!(resident[ROUNDS - 1] < resident[1] + MAX_GROWTH_KB, "{resident:?}");
    let change = |list| format!("  {list}.csv: 4001 entries, now 4001 (1 added, 1 removed)\n");
    let reload = format!("reloaded the set default\n{}{}", change("a"), change("b"));
    assert_eq!(folder.read("log"), reload.repeat(ROUNDS));
}
