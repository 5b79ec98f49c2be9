<m:Structure xmlns:m="http://www.sdmx.org/resources/sdmxml/schemas/v3_0/message">
<Hierarchy agencyID="X" id="H" urn="urn:l:a"><HierarchicalCode id="1"><Code>urn:sdmx:org.sdmx.infomodel.codelist.Code=X:C(1.0).A</Code>
<HierarchicalCode id="2"><Code>urn:sdmx:org.sdmx.infomodel.codelist.Code=X:C(1.0).B</Code></HierarchicalCode></HierarchicalCode></Hierarchy>
<Codelist agencyID="X" id="C"><Code id="A"><Name xml:lang="fr">a</Name></Code><Code id="B"><Parent>A</Parent></Code></Codelist>
</m:Structure>
