<?xml version="1.0" encoding="UTF-8"?>
<tow:TowReport xmlns:tow="http://example.org/towing/1.0/"
    xmlns:cli="https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/instance/">
  <tow:ReasonCode>Obstruction</tow:ReasonCode>
  <tow:Vehicle>
    <tow:Make>ALDER</tow:Make>
    <tow:Model>VAN</tow:Model>
    <tow:Weight>2.15</tow:Weight>
  </tow:Vehicle>
  <tow:LotCode cli:codeListURI="urn:example:towing:lot">RIVR</tow:LotCode>
</tow:TowReport>
