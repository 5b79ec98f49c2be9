<?xml version="1.0" encoding="UTF-8"?>
<m:Structure xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v3_1/message"
  xmlns:s="http://www.sdmx.org/resources/sdmxml/schemas/v3_1/structure"
  xmlns:c="http://www.sdmx.org/resources/sdmxml/schemas/v3_1/common">
<m:Header><m:ID>sample</m:ID><m:Test>true</m:Test><m:Prepared>2024-01-01T00:00:00Z</m:Prepared>
  <m:Sender id="X"><c:Name>X</c:Name><m:Contact><m:Email>x@example.org</m:Email></m:Contact><m:Timezone>+01:00</m:Timezone></m:Sender>
  <m:Receiver id="Y"/></m:Header>
<m:Structures>
<s:Codelists>
<s:Codelist id="GEO" agencyID="X" version="1.0" urn="urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)" isPartial="false" isExternalReference="false" validFrom="2001-01-01T00:00:00">
  <c:Name xml:lang="en">Areas</c:Name><c:Description xml:lang="de">Gebiete</c:Description>
  <s:Code id="EU" urn="urn:sdmx:org.sdmx.infomodel.codelist.Code=X:GEO(1.0).EU">
    <c:Annotations><c:Annotation id="a"><c:AnnotationTitle>T</c:AnnotationTitle><c:AnnotationType>NOTE</c:AnnotationType><c:AnnotationURL>https://example.org/</c:AnnotationURL><c:AnnotationText xml:lang="en">A union</c:AnnotationText></c:Annotation></c:Annotations>
    <c:Link rel="about" url="https://example.org/"/><c:Name xml:lang="en">European Union</c:Name><c:Description>D</c:Description></s:Code>
  <s:Code id="DE"><c:Name>Germany</c:Name><s:Parent>EU</s:Parent></s:Code>
  <s:Code id="US"><c:Name>United States</c:Name></s:Code>
</s:Codelist>
<s:Codelist id="MORE" agencyID="X" version="1.2.0"><c:Name>N</c:Name>
  <s:CodelistExtension prefix="G_"><s:Codelist>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)</s:Codelist>
    <s:InclusiveCodeSelection><s:MemberValue cascadeValues="true">EU</s:MemberValue></s:InclusiveCodeSelection></s:CodelistExtension>
</s:Codelist>
</s:Codelists>
<s:GeographicCodelists><s:GeographicCodelist id="SHAPES" agencyID="X" version="1.0" geoType="GeographicCodelist"><c:Name>N</c:Name>
  <s:GeoFeatureSetCode id="P" value="(0 0)"><c:Name>N</c:Name></s:GeoFeatureSetCode>
</s:GeographicCodelist></s:GeographicCodelists>
<s:GeoGridCodelists><s:GeoGridCodelist id="GRID" agencyID="X" version="1.0" geoType="GeoGridCodelist"><c:Name>N</c:Name>
  <s:GeoGridCode id="G"><c:Name>N</c:Name><s:GeoCell>1,1</s:GeoCell></s:GeoGridCode><s:GridDefinition>G</s:GridDefinition>
</s:GeoGridCodelist></s:GeoGridCodelists>
<s:ValueLists><s:ValueList id="SIGNS" agencyID="X" version="1.0"><c:Name>N</c:Name><s:ValueItem id="$"><c:Name>N</c:Name></s:ValueItem></s:ValueList></s:ValueLists>
<s:Hierarchies><s:Hierarchy id="H" agencyID="X" version="1.0" hasFormalLevels="true"><c:Name>N</c:Name>
  <s:Level id="top"><c:Name>N</c:Name><s:CodingFormat textType="Alpha"/><s:Level id="low"><c:Name>N</c:Name></s:Level></s:Level>
  <s:HierarchicalCode id="a" validFrom="2001-01-01T00:00:00"><s:Code>urn:sdmx:org.sdmx.infomodel.codelist.Code=X:GEO(1.0).EU</s:Code>
    <s:HierarchicalCode id="b"><s:Code>urn:sdmx:org.sdmx.infomodel.codelist.Code=X:GEO(1.0).DE</s:Code><s:Level>low</s:Level></s:HierarchicalCode></s:HierarchicalCode>
</s:Hierarchy></s:Hierarchies>
<s:CategorySchemes><s:CategoryScheme id="K" agencyID="X" version="1.0"><c:Name>N</c:Name>
  <s:Category id="ECO"><c:Name>N</c:Name><s:Category id="TRADE"><c:Name>N</c:Name></s:Category></s:Category>
</s:CategoryScheme></s:CategorySchemes>
<s:AgencySchemes><s:AgencyScheme id="AGENCIES" agencyID="SDMX"><c:Name>N</c:Name>
  <s:Agency id="X"><c:Name>N</c:Name><s:Contact><s:Department>D</s:Department><s:URI>https://example.org/</s:URI></s:Contact></s:Agency>
</s:AgencyScheme></s:AgencySchemes>
<s:DataProviderSchemes><s:DataProviderScheme id="DATA_PROVIDERS" agencyID="X"><c:Name>N</c:Name><s:DataProvider id="P"><c:Name>N</c:Name></s:DataProvider></s:DataProviderScheme></s:DataProviderSchemes>
<s:OrganisationUnitSchemes><s:OrganisationUnitScheme id="U" agencyID="X"><c:Name>N</c:Name>
  <s:OrganisationUnit id="A"><c:Name>N</c:Name></s:OrganisationUnit><s:OrganisationUnit id="B"><c:Name>N</c:Name><s:Parent>A</s:Parent></s:OrganisationUnit>
</s:OrganisationUnitScheme></s:OrganisationUnitSchemes>
<s:ConceptSchemes><s:ConceptScheme id="C" agencyID="X" version="1.0"><c:Name>N</c:Name>
  <s:Concept id="AREA"><c:Name>N</c:Name><s:CoreRepresentation><s:Enumeration>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)</s:Enumeration><s:EnumerationFormat maxLength="4"/></s:CoreRepresentation></s:Concept>
  <s:Concept id="TO"><c:Name>N</c:Name><s:Parent>AREA</s:Parent></s:Concept>
  <s:Concept id="TIME_PERIOD"><c:Name>N</c:Name></s:Concept>
  <s:Concept id="OBS_VALUE"><c:Name>N</c:Name><s:CoreRepresentation><s:TextFormat textType="Double" minValue="0" decimals="2"/></s:CoreRepresentation></s:Concept>
</s:ConceptScheme></s:ConceptSchemes>
<s:DataStructures><s:DataStructure id="D" agencyID="X" version="1.0"><c:Name>N</c:Name><s:DataStructureComponents>
  <s:DimensionList id="DimensionDescriptor">
    <s:Dimension id="AREA" position="1"><s:ConceptIdentity>urn:sdmx:org.sdmx.infomodel.conceptscheme.Concept=X:C(1.0).AREA</s:ConceptIdentity></s:Dimension>
    <s:TimeDimension id="TIME_PERIOD"><s:ConceptIdentity>urn:sdmx:org.sdmx.infomodel.conceptscheme.Concept=X:C(1.0).TIME_PERIOD</s:ConceptIdentity>
      <s:LocalRepresentation><s:TextFormat textType="GregorianYear"/></s:LocalRepresentation></s:TimeDimension>
  </s:DimensionList>
  <s:Group id="G"><s:GroupDimension><s:DimensionReference>AREA</s:DimensionReference></s:GroupDimension></s:Group>
  <s:AttributeList><s:Attribute id="TO" usage="optional"><s:ConceptIdentity>urn:sdmx:org.sdmx.infomodel.conceptscheme.Concept=X:C(1.0).TO</s:ConceptIdentity>
    <s:LocalRepresentation minOccurs="0" maxOccurs="1"><s:Enumeration>urn:sdmx:org.sdmx.infomodel.codelist.Codelist=X:GEO(1.0)</s:Enumeration></s:LocalRepresentation>
    <s:AttributeRelationship><s:Dimension>AREA</s:Dimension></s:AttributeRelationship></s:Attribute></s:AttributeList>
  <s:MeasureList><s:Measure id="OBS_VALUE"><s:ConceptIdentity>urn:sdmx:org.sdmx.infomodel.conceptscheme.Concept=X:C(1.0).OBS_VALUE</s:ConceptIdentity></s:Measure></s:MeasureList>
</s:DataStructureComponents></s:DataStructure></s:DataStructures>
<s:Dataflows><s:Dataflow id="F" agencyID="X" version="1.0"><c:Name>N</c:Name><s:Structure>urn:sdmx:org.sdmx.infomodel.datastructure.DataStructure=X:D(1.0)</s:Structure></s:Dataflow></s:Dataflows>
<s:DataConstraints><s:DataConstraint id="R" agencyID="X" version="1.0"><c:Name>N</c:Name>
  <s:ConstraintAttachment><s:Dataflow>urn:sdmx:org.sdmx.infomodel.datastructure.Dataflow=X:F(1.0)</s:Dataflow></s:ConstraintAttachment>
  <s:DataKeySet isIncluded="true"><s:Key><s:KeyValue id="TIME_PERIOD"><s:Value>2024</s:Value></s:KeyValue></s:Key></s:DataKeySet>
  <s:CubeRegion include="true">
    <s:KeyValue id="AREA" removePrefix="false"><s:Value cascadeValues="true">EU</s:Value></s:KeyValue>
    <s:KeyValue id="TIME_PERIOD"><s:TimeRange><s:AfterPeriod isInclusive="true">2001-Q1</s:AfterPeriod></s:TimeRange></s:KeyValue>
    <s:Component id="TO" include="false"><s:Value>D%</s:Value></s:Component>
  </s:CubeRegion>
</s:DataConstraint></s:DataConstraints>
</m:Structures>
</m:Structure>
