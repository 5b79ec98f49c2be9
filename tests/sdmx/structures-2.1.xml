<?xml version="1.0" encoding="UTF-8"?>
<m:Structure xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/message"
  xmlns:s="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/structure"
  xmlns:c="http://www.sdmx.org/resources/sdmxml/schemas/v2_1/common">
<m:Header><m:ID>sample</m:ID><m:Test>true</m:Test><m:Prepared>2024-01-01T00:00:00Z</m:Prepared>
  <m:Sender id="X"><c:Name>X</c:Name><m:Contact><m:Email>x@example.org</m:Email></m:Contact><m:Timezone>+01:00</m:Timezone></m:Sender>
  <m:Receiver id="Y"/></m:Header>
<m:Structures>
<s:OrganisationSchemes>
<s:AgencyScheme id="AGENCIES" agencyID="SDMX"><c:Name>N</c:Name>
  <s:Agency id="X"><c:Name>N</c:Name><s:Contact><s:Department>D</s:Department><s:URI>https://example.org/</s:URI></s:Contact></s:Agency>
</s:AgencyScheme>
<s:DataProviderScheme id="DATA_PROVIDERS" agencyID="X"><c:Name>N</c:Name><s:DataProvider id="P"><c:Name>N</c:Name></s:DataProvider></s:DataProviderScheme>
<s:OrganisationUnitScheme id="U" agencyID="X"><c:Name>N</c:Name>
  <s:OrganisationUnit id="A"><c:Name>N</c:Name></s:OrganisationUnit><s:OrganisationUnit id="B"><c:Name>N</c:Name><s:Parent><Ref id="A"/></s:Parent></s:OrganisationUnit>
</s:OrganisationUnitScheme>
</s:OrganisationSchemes>
<s:Dataflows><s:Dataflow id="F" agencyID="X" version="1.0" isFinal="true"><c:Name>N</c:Name><s:Structure><Ref id="D" agencyID="X"/></s:Structure></s:Dataflow></s:Dataflows>
<s:CategorySchemes><s:CategoryScheme id="K" agencyID="X" version="1.0"><c:Name>N</c:Name>
  <s:Category id="ECO"><c:Name>N</c:Name><s:Category id="TRADE"><c:Name>N</c:Name></s:Category></s:Category>
</s:CategoryScheme></s:CategorySchemes>
<s:Codelists>
<s:Codelist id="GEO" agencyID="X" version="1.0" urn="urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)" isPartial="false" isExternalReference="false" validFrom="2001-01-01T00:00:00">
  <c:Name xml:lang="en">Areas</c:Name><c:Description xml:lang="de">Gebiete</c:Description>
  <s:Code id="EU" urn="urn:sdmx:org.sdmx.infomodel.codelist.Code=X:GEO(1.0).EU">
    <c:Annotations><c:Annotation id="a"><c:AnnotationTitle>T</c:AnnotationTitle><c:AnnotationType>NOTE</c:AnnotationType><c:AnnotationURL>https://example.org/</c:AnnotationURL><c:AnnotationText xml:lang="en">A union</c:AnnotationText></c:Annotation></c:Annotations>
    <c:Name xml:lang="en">European Union</c:Name><c:Description>D</c:Description></s:Code>
  <s:Code id="DE"><c:Name>Germany</c:Name><s:Parent><Ref id="EU"/></s:Parent></s:Code>
  <s:Code id="US"><c:Name>United States</c:Name></s:Code>
</s:Codelist>
</s:Codelists>
<s:HierarchicalCodelists><s:HierarchicalCodelist id="HL" agencyID="X" version="1.0"><c:Name>N</c:Name>
  <s:IncludedCodelist alias="G"><Ref id="GEO" agencyID="X"/></s:IncludedCodelist>
  <s:Hierarchy id="H" leveled="true"><c:Name>N</c:Name>
    <s:HierarchicalCode id="a"><s:Code><URN>urn:sdmx:org.sdmx.infomodel.codelist.Code=X:GEO(1.0).EU</URN></s:Code>
      <s:HierarchicalCode id="b"><s:CodelistAliasRef>G</s:CodelistAliasRef><s:CodeID><Ref id="DE"/></s:CodeID><s:Level><Ref id="low"/></s:Level></s:HierarchicalCode></s:HierarchicalCode>
    <s:Level id="top"><c:Name>N</c:Name><s:Level id="low"><c:Name>N</c:Name></s:Level></s:Level>
  </s:Hierarchy>
</s:HierarchicalCodelist></s:HierarchicalCodelists>
<s:Concepts><s:ConceptScheme id="C" agencyID="X" version="1.0"><c:Name>N</c:Name>
  <s:Concept id="AREA"><c:Name>N</c:Name><s:CoreRepresentation><s:Enumeration><Ref id="GEO" agencyID="X" version="1.0" class="Codelist" package="codelist"/></s:Enumeration><s:EnumerationFormat maxLength="4"/></s:CoreRepresentation></s:Concept>
  <s:Concept id="TO"><c:Name>N</c:Name><s:Parent><Ref id="AREA"/></s:Parent></s:Concept>
  <s:Concept id="TIME_PERIOD"><c:Name>N</c:Name></s:Concept>
  <s:Concept id="OBS_VALUE"><c:Name>N</c:Name><s:CoreRepresentation><s:TextFormat textType="Double" minValue="0" decimals="2"/></s:CoreRepresentation></s:Concept>
</s:ConceptScheme></s:Concepts>
<s:DataStructures><s:DataStructure id="D" agencyID="X" version="1.0"><c:Name>N</c:Name><s:DataStructureComponents>
  <s:DimensionList id="DimensionDescriptor">
    <s:Dimension id="AREA" position="1"><s:ConceptIdentity><Ref id="AREA" agencyID="X" maintainableParentID="C" maintainableParentVersion="1.0"/></s:ConceptIdentity></s:Dimension>
    <s:TimeDimension id="TIME_PERIOD"><s:ConceptIdentity><Ref id="TIME_PERIOD" agencyID="X" maintainableParentID="C" maintainableParentVersion="1.0"/></s:ConceptIdentity>
      <s:LocalRepresentation><s:TextFormat textType="GregorianYear"/></s:LocalRepresentation></s:TimeDimension>
  </s:DimensionList>
  <s:Group id="G"><s:GroupDimension><s:DimensionReference><Ref id="AREA"/></s:DimensionReference></s:GroupDimension></s:Group>
  <s:AttributeList><s:Attribute id="TO" assignmentStatus="Conditional"><s:ConceptIdentity><Ref id="TO" agencyID="X" maintainableParentID="C" maintainableParentVersion="1.0"/></s:ConceptIdentity>
    <s:LocalRepresentation><s:Enumeration><URN>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)</URN></s:Enumeration></s:LocalRepresentation>
    <s:AttributeRelationship><s:Dimension><Ref id="AREA"/></s:Dimension></s:AttributeRelationship></s:Attribute></s:AttributeList>
  <s:MeasureList><s:PrimaryMeasure id="OBS_VALUE"><s:ConceptIdentity><Ref id="OBS_VALUE" agencyID="X" maintainableParentID="C" maintainableParentVersion="1.0"/></s:ConceptIdentity></s:PrimaryMeasure></s:MeasureList>
</s:DataStructureComponents></s:DataStructure></s:DataStructures>
<s:Constraints><s:ContentConstraint id="R" agencyID="X" version="1.0" type="Allowed"><c:Name>N</c:Name>
  <s:ConstraintAttachment><s:Dataflow><Ref id="F" agencyID="X"/></s:Dataflow></s:ConstraintAttachment>
  <s:DataKeySet isIncluded="true"><s:Key><c:KeyValue id="TIME_PERIOD"><c:Value>2024</c:Value></c:KeyValue></s:Key></s:DataKeySet>
  <s:CubeRegion include="true">
    <c:KeyValue id="AREA"><c:Value cascadeValues="true">EU</c:Value></c:KeyValue>
    <c:KeyValue id="TIME_PERIOD"><c:TimeRange><c:AfterPeriod isInclusive="true">2001-Q1</c:AfterPeriod></c:TimeRange></c:KeyValue>
    <c:Attribute id="TO" include="false"><c:Value>DE</c:Value></c:Attribute>
  </s:CubeRegion>
</s:ContentConstraint></s:Constraints>
</m:Structures>
</m:Structure>
