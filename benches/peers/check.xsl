<?xml version="1.0" encoding="UTF-8"?>
<!-- The Saxon peer: the workload's four bindings through xsl:key, as Schematron rules would be
     compiled. The CSV lists are read from XML copies. Prints the number of failures. -->
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:b="http://example.org/benchmark/1.0/"
    xmlns:nc="http://example.org/benchmark/core/1.0/" xmlns:j="http://example.org/benchmark/justice/1.0/">
  <xsl:output method="text"/>
  <xsl:param name="workload" required="yes"/>
  <xsl:param name="messages" required="yes"/>

  <xsl:variable name="tables" select="doc($workload || '/tables.xml')"/>
  <xsl:variable name="offenses" select="doc($workload || '/offenses.gc')"/>
  <xsl:key name="country" match="country" use="@code"/>
  <xsl:key name="vehicle" match="vehicle" use="@make || ' ' || @model"/>
  <xsl:key name="offense" match="Row" use="Value[1]/SimpleValue"/>
  <!-- Each range is one degree wide, so its lower bound can be a key. -->
  <xsl:key name="heading" match="heading" use="xs:integer(@minimum)"/>

  <xsl:template name="xsl:initial-template">
    <xsl:variable name="documents"
        select="if (ends-with($messages, '.xml')) then doc($messages) else collection($messages || '?select=*.xml')"/>
    <xsl:value-of select="sum($documents ! count(*/b:Record ! (
        nc:Person/nc:PersonResidence/nc:Address/nc:CountryCode[not(key('country', string(.), $tables))],
        nc:Vehicle[not(key('vehicle', nc:MakeCode || ' ' || nc:ModelCode, $tables))],
        j:Offense/j:OffenseCode[not(key('offense', string(.), $offenses))],
        j:Offense/j:OffenseAugmentation/j:HeadingValue[not(key('heading', xs:integer(floor(xs:decimal(.))), $tables))])))"/>
  </xsl:template>
</xsl:stylesheet>
