"""The executable runs, and needs of Windows only its own DLLs and a small stack."""

import re
import struct
import subprocess

from wine import EXE, SECONDS, WindowsTest

# user32.dll is left out on purpose: a program that loads it gets no shutdown event.
SYSTEM_DLL = r"(advapi32|api-ms-win-[-\w]+|bcrypt|bcryptprimitives|kernel32|msvcrt|ntdll|userenv|ws2_32)\.dll"
# Just under the default limits on depth and on chains.
DEPTH, CHAIN = 1000, 250
NESTING = """<element name="N"><complexType><sequence><element ref="t:N" minOccurs="0"/></sequence></complexType></element>"""


def schema(content):
    return f'<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t/" targetNamespace="urn:t/">{content}</schema>'


def nested(start, end, depth, content=""):
    return start * depth + content + end * depth


def chain(link):
    return "".join(link.format(this=number, next=number + 1) for number in range(CHAIN))


DEEP_SCHEMAS = {
    "groups": '<element name="N"><complexType>' + nested("<sequence>", "</sequence>", DEPTH) + "</complexType></element>",
    "local elements": nested('<element name="N"><complexType><sequence minOccurs="0">', "</sequence></complexType></element>", DEPTH // 3),
    "unions": '<element name="N">' + nested("<simpleType><union>", "</union></simpleType>", DEPTH // 2,
                                            '<simpleType><restriction base="string"/></simpleType>') + "</element>",
    "annotations": "<annotation><appinfo>" + nested("<a>", "</a>", DEPTH) + "</appinfo></annotation>" + NESTING,
    "patterns": '<element name="N"><simpleType><restriction base="string"><pattern value="'
                + nested("(", ")?", 50, "a") + '"/></restriction></simpleType></element>',
    "group references": f'<element name="N"><complexType><group ref="t:G0"/></complexType></element><group name="G{CHAIN}"><sequence/></group>'
                        + chain('<group name="G{this}"><sequence><group ref="t:G{next}"/></sequence></group>'),
    "extensions": f'<element name="N" type="t:T0"/><complexType name="T{CHAIN}"/>' + chain(
        '<complexType name="T{this}"><complexContent><extension base="t:T{next}"/></complexContent></complexType>'),
}
DEEP_MESSAGES = {
    "elements": nested('<N xmlns="urn:t/">', "</N>", DEPTH),
    "objects": '{"@context":{"t":"urn:t/"},"t:N":' + nested('{"t:N":', "}", DEPTH, "{}") + "}",
    "arrays": '{"@context":{"t":"urn:t/"},"t:N":' + nested("[", "]", DEPTH, "{}") + "}",
}


class MainJob(WindowsTest):
    def test_the_example_gets_its_verdicts(self):
        command = ("validate", "--xsd", "--iepd", r"..\pkg")
        self.assertIn("all valid", self.expect(0, *command, r"..\pkg\messages\valid.xml"))
        self.assertIn("code-not-in-list", self.expect(1, *command, r"..\pkg\messages\invalid.xml"))


class Imports(WindowsTest):
    def test_only_the_dlls_of_windows_are_imported(self):
        headers = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", EXE], text=True, timeout=SECONDS)
        dlls = {name.lower() for name in re.findall(r"DLL Name: (\S+)", headers)}
        self.assertIn("kernel32.dll", dlls)
        self.assertEqual([name for name in dlls if not re.fullmatch(SYSTEM_DLL, name)], [])


class Stack(WindowsTest):
    """The main thread gets 8 MB on Linux, 2 MB from MinGW's linker and 1 MB from Microsoft's."""

    def setUp(self):
        super().setUp()
        original = EXE.read_bytes()
        self.addCleanup(EXE.write_bytes, original)
        # SizeOfStackReserve is 96 bytes after the PE signature, whose offset is at byte 60.
        patched = bytearray(original)
        struct.pack_into("<Q", patched, struct.unpack_from("<I", original, 60)[0] + 96, 1 << 20)
        EXE.write_bytes(patched)

    def validate(self, declarations, message):
        (self.work / "t.xsd").write_text(schema(declarations))
        (self.work / "message").write_text(message)
        self.expect(0, "validate", "--xsd", "--schema", "t.xsd", "message")

    def test_deep_messages_fit_in_one_megabyte(self):
        for name, message in DEEP_MESSAGES.items():
            with self.subTest(name):
                self.validate(NESTING, message)

    def test_deep_schemas_fit_in_one_megabyte(self):
        for name, declarations in DEEP_SCHEMAS.items():
            with self.subTest(name):
                self.validate(declarations, '<N xmlns="urn:t/"/>')
                self.expect(0, "check", "--xsd", "t.xsd")

    def test_a_long_chain_of_includes_fits_in_one_megabyte(self):
        for number in range(CHAIN):
            (self.work / f"{number}.xsd").write_text(schema(f'<include schemaLocation="{number + 1}.xsd"/>'))
        (self.work / f"{CHAIN}.xsd").write_text(schema(NESTING))
        self.validate('<include schemaLocation="0.xsd"/>', '<N xmlns="urn:t/"/>')
        self.expect(0, "check", "--xsd", "t.xsd")
