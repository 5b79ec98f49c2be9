<Structure xmlns="http://www.sdmx.org/resources/sdmxml/schemas/v3_0/message" xmlns:s="http://www.sdmx.org/resources/sdmxml/schemas/v3_0/structure" xmlns:c="http://www.sdmx.org/resources/sdmxml/schemas/v3_0/common">
  <Structures>
    <s:Codelists>
      <s:Codelist agencyID="EX" id="COUNTY" version="1.0"><c:Name>Counties</c:Name><s:Code id="HILL"><c:Name>Hill</c:Name></s:Code></s:Codelist>
      <s:Codelist agencyID="EX" id="COURT" version="1.0"><c:Name>Courts</c:Name><s:Code id="NORTH"><c:Name>North</c:Name></s:Code></s:Codelist>
    </s:Codelists>
  </Structures>
</Structure>
