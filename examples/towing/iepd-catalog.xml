<?xml version="1.0" encoding="UTF-8"?>
<!-- Only the part of a manifest that niemcl reads. -->
<c:IEPDCatalog xmlns:c="http://reference.niem.gov/niem/resource/iepd/catalog/5.0/">
  <c:IEPConformanceTarget>
    <c:XMLSchemaValid>
      <c:XMLCatalog c:pathURI="xml-catalog.xml"/>
    </c:XMLSchemaValid>
    <c:IEPSampleXMLDocument c:pathURI="messages/valid.xml"/>
  </c:IEPConformanceTarget>
</c:IEPDCatalog>
