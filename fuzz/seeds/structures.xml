<m:Structure xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v3_1/message">
<Codelist agencyID="X" id="GEO"><Code id="EU"><Annotations><Annotation><AnnotationType>T</AnnotationType></Annotation></Annotations></Code><Code id="DE"><Parent>EU</Parent></Code></Codelist>
<CategoryScheme agencyID="X" id="K"><Category id="A"><Category id="B"/></Category></CategoryScheme>
<ConceptScheme agencyID="X" id="C"><Concept id="AREA"><CoreRepresentation><Enumeration><Ref agencyID="X" id="GEO"/></Enumeration></CoreRepresentation></Concept></ConceptScheme>
<DataStructure agencyID="X" id="D"><DataStructureComponents><DimensionList><Dimension id="AREA"><ConceptIdentity>urn:sdmx:org.sdmx.infomodel.conceptscheme.Concept=X:C(1.0).AREA</ConceptIdentity></Dimension></DimensionList></DataStructureComponents></DataStructure>
<Dataflow agencyID="X" id="F"><Structure><Ref agencyID="X" id="D"/></Structure></Dataflow>
<DataConstraint agencyID="X" id="R"><ConstraintAttachment><Dataflow><Ref agencyID="X" id="F"/></Dataflow></ConstraintAttachment>
<CubeRegion include="false"><KeyValue id="AREA" removePrefix="true"><Value cascadeValues="excluderoot">E%</Value></KeyValue></CubeRegion></DataConstraint>
</m:Structure>
