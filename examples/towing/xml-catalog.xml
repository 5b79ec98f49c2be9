<?xml version="1.0" encoding="UTF-8"?>
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="http://example.org/towing/1.0/" uri="schema/towing.xsd"/>
  <uri name="urn:example:towing:reason" uri="lists/reasons.gc"/>
  <uri name="urn:example:towing:vehicle" uri="lists/vehicles.csv"/>
  <uri name="urn:example:towing:weight-class" uri="lists/weight-classes.csv"/>
  <uri name="urn:example:towing:lot" uri="lists/lots.csv"/>
</catalog>
