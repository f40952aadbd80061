package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Fleet;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.PlainBroker;
import io.gramstream.it.harness.Sandbox;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.List;
import org.jose4j.jwk.JsonWebKeySet;
import org.jose4j.jwk.RsaJsonWebKey;
import org.jose4j.jwk.RsaJwkGenerator;
import org.jose4j.jws.JsonWebSignature;
import org.jose4j.jwt.JwtClaims;
import org.jose4j.lang.JoseException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** SASL/OAUTHBEARER, with a token endpoint on loopback and a broker that checks signatures. */
@Tag("slow")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class OAuthIT {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";
  private static final String KAFKA = "org.apache.kafka.common.security.oauthbearer.";
  private static final String SASL =
      """
      security.protocol=SASL_PLAINTEXT
      sasl.mechanism=OAUTHBEARER
      sasl.jaas.config=%sOAuthBearerLoginModule required;
      """
          .formatted(KAFKA);

  @AutoClose private final PlainBroker broker = new PlainBroker();
  private final String guarded = broker.listen("OAUTH", "SASL_PLAINTEXT");
  @AutoClose private final Sandbox sandbox = new Sandbox();
  private HttpServer provider;
  private String token;

  @BeforeAll
  void start() throws IOException, JoseException {
    RsaJsonWebKey key = RsaJwkGenerator.generateJwk(2048);
    key.setKeyId("only");
    token = signedToken(key);
    provider = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    provider.createContext("/keys", call -> reply(call, 200, new JsonWebKeySet(key).toJson()));
    provider.createContext("/token", this::grant);
    provider.start();
    startBroker();
    sandbox.write("rows.csv", "x,y\n1,2\n");
  }

  @AfterAll
  void stop() {
    provider.stop(0);
  }

  @Test
  void theServiceLogsInWithClientCredentials() {
    try (Kafka kafka = new Kafka(broker.address);
        Fleet fleet = new Fleet(kafka, guarded)) {
      kafka.createTopic(fleet.topic("a"), 1);
      fleet.write("a", 50);
      fleet.setModels("a");
      Child service = fleet.start("data", credentials("s3cr3t")).awaitReady();
      fleet.assertCountsEachOnce("a");
      assertThat(service.err()).isEmpty();
    }
  }

  @Test
  void aWrongSecretIsOneLineThatDoesNotShowIt() {
    assertThat(send("", credentials("wr0ng")).awaitExit(1).err())
        .singleElement()
        .asString()
        .contains("401", "invalid_client")
        .doesNotContain("wr0ng");
  }

  @Test
  void aUsersOwnListOfEndpointsHolds() {
    String options = "JAVA_OPTS+=' -D" + ALLOWED_URLS + "=" + url("/keys") + "';";
    assertThat(send(options, credentials("s3cr3t")).awaitExit(1).err())
        .singleElement()
        .asString()
        .contains(url("/token"), ALLOWED_URLS);
  }

  @Test
  void aLoginHandlerComesFromAnExtraJar() {
    sandbox.write(
        "Login.java",
        """
        import java.util.List;
        import java.util.Map;
        import javax.security.auth.callback.Callback;
        import javax.security.auth.login.AppConfigurationEntry;
        import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
        import org.apache.kafka.common.security.oauthbearer.*;

        public class Login implements AuthenticateCallbackHandler {
          private final JwtValidator parser = new ClientJwtValidator();

          public void configure(Map<String, ?> all, String name, List<AppConfigurationEntry> jaas) {
            parser.configure(all, name, jaas);
          }

          public void handle(Callback[] callbacks) {
            if (callbacks[0] instanceof OAuthBearerTokenCallback wanted) {
              wanted.token(parser.validate("%s"));
            }
          }

          public void close() {}
        }
        """
            .formatted(token));
    sandbox
        .shell(
            """
            "$JAVA_HOME/bin/javac" -proc:none -cp "${0%/*}/cli/target/lib/*" Login.java &&
            mkdir 'my jars' && "$JAVA_HOME/bin/jar" cf 'my jars/login.jar' Login.class
            """)
        .awaitExit(0);
    String login = SASL + "sasl.login.callback.handler.class=Login";

    assertThat(send("", login).awaitExit(1).err())
        .singleElement()
        .asString()
        .contains("Class Login could not be found");
    for (String jars : List.of("'my jars/login.jar'", "'tmp:my jars'")) {
      Child sender = send("GRAMSTREAM_CLASSPATH=" + jars, login).awaitExit(0);
      assertThat(sender.out()).containsExactly("sent 1 row to events");
      assertThat(sender.err()).isEmpty();
    }
  }

  private Child send(String environment, String properties) {
    return sandbox.shell(
        "%s \"$0\" send events rows.csv --bootstrap-server %s --command-config %s"
            .formatted(environment, guarded, sandbox.write("client.properties", properties)));
  }

  /** The properties of docs/operations.md. */
  private String credentials(String secret) {
    return SASL
        + """
        sasl.login.callback.handler.class=%sOAuthBearerLoginCallbackHandler
        sasl.oauthbearer.token.endpoint.url=%s
        sasl.oauthbearer.client.credentials.client.id=service
        sasl.oauthbearer.client.credentials.client.secret=%s
        sasl.oauthbearer.scope=kafka
        """
            .formatted(KAFKA, url("/token"), secret);
  }

  private String url(String path) {
    return "http://127.0.0.1:" + provider.getAddress().getPort() + path;
  }

  private void grant(HttpExchange call) throws IOException {
    String form = new String(call.getRequestBody().readAllBytes(), UTF_8);
    String client = "Basic " + Base64.getEncoder().encodeToString("service:s3cr3t".getBytes(UTF_8));
    if (client.equals(call.getRequestHeaders().getFirst("Authorization"))
        && form.equals("grant_type=client_credentials&scope=kafka")) {
      reply(call, 200, "{\"access_token\": \"" + token + "\"}");
    } else {
      reply(call, 401, "{\"error\": \"invalid_client\"}");
    }
  }

  private static void reply(HttpExchange call, int status, String json) throws IOException {
    byte[] body = json.getBytes(UTF_8);
    call.sendResponseHeaders(status, body.length);
    call.getResponseBody().write(body);
    call.close();
  }

  private static String signedToken(RsaJsonWebKey key) throws JoseException {
    JwtClaims claims = new JwtClaims();
    claims.setIssuer("provider");
    claims.setSubject("service");
    claims.setAudience("kafka");
    claims.setIssuedAtToNow();
    claims.setExpirationTimeMinutesInTheFuture(60);
    JsonWebSignature signature = new JsonWebSignature();
    signature.setPayload(claims.toJson());
    signature.setKey(key.getPrivateKey());
    signature.setKeyIdHeaderValue(key.getKeyId());
    signature.setAlgorithmHeaderValue("RS256");
    return signature.getCompactSerialization();
  }

  /** The test comes in by an open listener. The commands must log in. */
  private void startBroker() {
    broker.setSystemProperty(ALLOWED_URLS, url("/keys"));
    broker.start(
        """
        sasl.enabled.mechanisms=OAUTHBEARER
        sasl.oauthbearer.jwks.endpoint.url=%1$s
        sasl.oauthbearer.expected.audience=kafka
        sasl.oauthbearer.expected.issuer=provider
        listener.name.oauth.oauthbearer.sasl.jaas.config=%2$sOAuthBearerLoginModule required;
        listener.name.oauth.oauthbearer.sasl.server.callback.handler.class=%2$sOAuthBearerValidatorCallbackHandler
        """
            .formatted(url("/keys"), KAFKA));
  }
}
