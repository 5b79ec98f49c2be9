import java.io.File;
import javax.xml.XMLConstants;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;

/** The Xerces peer: Xerces SCHEMA MESSAGE... It stops with an exception at an invalid message. */
public class Xerces {
    public static void main(String[] args) throws Exception {
        SchemaFactory factory = SchemaFactory.newInstance(
            XMLConstants.W3C_XML_SCHEMA_NS_URI, "org.apache.xerces.jaxp.validation.XMLSchemaFactory", null);
        Validator validator = factory.newSchema(new File(args[0])).newValidator();
        for (int index = 1; index < args.length; index++) {
            validator.validate(new StreamSource(new File(args[index])));
        }
    }
}
