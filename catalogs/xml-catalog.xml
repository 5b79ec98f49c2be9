<?xml version="1.0" encoding="UTF-8"?>
<!-- Built into niemcl, and tried after every other way to find an imported namespace. -->
<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="http://reference.niem.gov/niem/specification/code-lists/1.0/code-lists-instance/" uri="../schemas/cli-1.0.xsd"/>
  <uri name="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-instance/" uri="../schemas/cli-4.0.xsd"/>
  <uri name="http://reference.niem.gov/niem/specification/code-lists/5.0/code-lists-instance/" uri="../schemas/cli-5.0.xsd"/>
  <uri name="https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/instance/" uri="../schemas/cli-6.0.xsd"/>
  <uri name="http://reference.niem.gov/niem/specification/code-lists/1.0/code-lists-schema-appinfo/" uri="../schemas/clsa-1.0.xsd"/>
  <uri name="http://reference.niem.gov/niem/specification/code-lists/4.0/code-lists-schema-appinfo/" uri="../schemas/clsa-4.0.xsd"/>
  <uri name="http://reference.niem.gov/niem/specification/code-lists/5.0/code-lists-schema-appinfo/" uri="../schemas/clsa-5.0.xsd"/>
  <uri name="https://docs.oasis-open.org/niemopen/ns/specification/code-lists/6.0/appinfo/" uri="../schemas/clsa-6.0.xsd"/>
  <uri name="http://www.w3.org/XML/1998/namespace" uri="../schemas/xml.xsd"/>
</catalog>
