"""`niemcl serve` on loopback: its verdicts, its token file, reloading and stopping."""

import json
import socket
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from wine import SECONDS, WindowsTest, first_line, started

EVENTS = {"Ctrl-C": b"0", "Ctrl-Break": b"1", "close": b"2", "shutdown": b"6"}


class Service(WindowsTest):
    @contextmanager
    def serving(self, *args):
        with started(r"D:\pkg", "serve", "--listen", "127.0.0.1:0", *args) as process:
            self.port = urlsplit(first_line(process)).port
            self.assertTrue(self.port, "the service printed no URL")
            yield process

    def connection(self):
        return closing(HTTPConnection("127.0.0.1", self.port, timeout=SECONDS))

    def verdict(self, name, **headers):
        """Whether the message is valid, or else the status of the refusal."""
        with self.connection() as connection:
            connection.request("POST", "/validate", (self.pkg / "messages" / name).read_bytes(), headers)
            response = connection.getresponse()
            return json.load(response)["valid"] if response.status in (200, 422) else response.status

    @contextmanager
    def request_in_flight(self):
        """The service has asked for the body of a request, and is waiting for it."""
        with self.connection() as connection:
            connection.putrequest("POST", "/validate")
            connection.putheader("Content-Length", (self.pkg / "messages/valid.xml").stat().st_size)
            connection.putheader("Expect", "100-continue")
            connection.endheaders()
            self.assertIn(b" 100 ", connection.sock.recv(1024, socket.MSG_PEEK))
            yield connection

    def wait_until(self, condition):
        deadline = time.monotonic() + SECONDS
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.1)

    def refuses_connections(self):
        with socket.socket() as client:
            client.settimeout(SECONDS)
            return client.connect_ex(("127.0.0.1", self.port)) != 0

    def test_messages_get_verdicts(self):
        with self.serving():
            self.assertEqual([self.verdict(name) for name in ("valid.xml", "valid.json", "invalid.xml")], [True, True, False])

    def test_a_token_file_may_have_any_encoding_of_notepad_and_powershell(self):
        for encoding in ("utf-16-le", "utf-16-be", "utf-8"):
            (self.pkg / "token.txt").write_bytes("\ufeffs3cret\r\n".encode(encoding))
            with self.subTest(encoding), self.serving("--token-file", "token.txt"):
                self.assertIs(self.verdict("valid.xml", Authorization="Bearer s3cret"), True)
                self.assertEqual(self.verdict("valid.xml", Authorization="Bearer other"), 401)

    def test_a_changed_list_is_reloaded(self):
        with self.serving("--reload"):
            self.assertIs(self.verdict("valid.xml"), True)
            (self.pkg / "lists/lots.csv").write_text("code\nOTHER\n")
            self.wait_until(lambda: self.verdict("valid.xml") is False)

    def test_each_event_lets_requests_in_flight_finish(self):
        for name, event in EVENTS.items():
            with self.subTest(name), self.serving() as process, self.request_in_flight() as connection:
                process.stdin.write(event)
                self.wait_until(self.refuses_connections)
                connection.send((self.pkg / "messages/valid.xml").read_bytes())
                self.assertIs(json.load(connection.getresponse())["valid"], True)
                self.assertEqual(process.wait(SECONDS), 0)

    def test_a_second_event_ends_the_service_at_once(self):
        with self.serving("--timeout", "3600") as process, self.request_in_flight():
            process.stdin.write(EVENTS["Ctrl-C"])
            self.wait_until(self.refuses_connections)
            process.stdin.write(EVENTS["Ctrl-C"])
            self.assertEqual(process.wait(SECONDS), 0)
