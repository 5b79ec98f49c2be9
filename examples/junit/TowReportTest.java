import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Tests messages against the niemcl service. It needs JDK 11, JUnit 5 and Jackson. */
class TowReportTest {
    static final Path PACKAGE = Path.of("../towing");
    static final HttpClient CLIENT = HttpClient.newHttpClient();
    static Process service;
    static URI url;

    @BeforeAll
    static void startService() throws Exception {
        String program = System.getenv().getOrDefault("NIEMCL", "niemcl");
        service = new ProcessBuilder(program, "serve", "--xsd", "--iepd", PACKAGE.toString(), "--listen", "127.0.0.1:0")
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
        // Port 0 picks a free port. The service prints its URL when it is ready.
        String line = new BufferedReader(new InputStreamReader(service.getInputStream())).readLine();
        assertNotNull(line, "niemcl did not start");
        url = URI.create(line);
    }

    @AfterAll
    static void stopService() {
        if (service != null) service.destroy();
    }

    /** Returns the part of the JSON report that is about the message. */
    static JsonNode validate(String message) throws Exception {
        var request = HttpRequest.newBuilder(url.resolve("/validate?show-bindings=true"))
            .POST(HttpRequest.BodyPublishers.ofString(message))
            .build();
        var response = CLIENT.send(request, HttpResponse.BodyHandlers.ofString());
        // Only these two statuses are verdicts.
        assertTrue(List.of(200, 422).contains(response.statusCode()), response.body());
        return new ObjectMapper().readTree(response.body()).at("/documents/0");
    }

    static String report() throws Exception {
        return Files.readString(PACKAGE.resolve("messages/valid.xml"));
    }

    @Test
    void aReportIsValidAndComplete() throws Exception {
        JsonNode result = validate(report());
        assertTrue(result.get("valid").asBoolean(), result::toPrettyString);
        assertTrue(result.get("complete").asBoolean(), result::toPrettyString);
    }

    @Test
    void anUnknownLotFailsByItsRule() throws Exception {
        JsonNode result = validate(report().replace("RIVER", "MOON"));
        assertFalse(result.get("valid").asBoolean());
        assertEquals(List.of("code-not-in-list"), result.get("findings").findValuesAsText("rule"));
    }

    @Test
    void theWeightIsInTheLightClass() throws Exception {
        JsonNode weight = validate(report()).get("bindings").findParents("code_list").stream()
            .filter(binding -> binding.get("code_list").asText().equals("urn:example:towing:weight-class"))
            .findFirst()
            .orElseThrow();
        assertEquals("light", weight.at("/entries/0/class").asText());
    }
}
