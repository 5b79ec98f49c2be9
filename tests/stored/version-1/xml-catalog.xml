<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
  <uri name="urn:example:fee" uri="codes/fees.csv"/>
</catalog>
