package io.gramstream.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.gramstream.it.harness.Child;
import io.gramstream.it.harness.Kafka;
import io.gramstream.it.harness.Sandbox;
import io.gramstream.it.harness.SharedBroker;
import io.gramstream.it.harness.Web;
import io.gramstream.records.JsonForm;
import io.gramstream.records.Records;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import io.gramstream.schemas.Point;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;

/** Two instances of one application: one open on loopback, and one behind a token. */
@ExtendWith(SharedBroker.class)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HttpIT {
  private static final String TOKEN = "a-token-that-no-log-may-hold";
  private static final String DEMAND = "/api/models/demand/";
  private static final String ODD = "<b>é/ &";
  private static final String ODD_FIT = "?target=y&group.store=%3Cb%3E%C3%A9%2F+%26";
  private static final String MODELS =
      """
      application: APP
      models:
        - {name: demand, topic: APP.in, formula: y + z ~ x + factor(size), group_by: [store], trigger: {every: 100ms}}
        - {name: visits, topic: APP.in, formula: n ~ x, family: poisson, trigger: {every: 100ms}}
        - {name: quiet, topic: APP.quiet, formula: y ~ x, group_by: [id]}
        - {name: misspelt, topic: APP.in, formula: y ~ x + sise, missing: zero, where: store == "17", trigger: {every: 100ms}}
      """;

  private final String application = "http-" + UUID.randomUUID();
  private final Sandbox sandbox = new Sandbox();
  private final Random random = new Random(1);
  private Kafka kafka;
  private Child openInstance;
  private Child guardedInstance;
  private Web open;
  private Web stranger;
  private Web guarded;

  @BeforeAll
  void start(Kafka kafka) {
    this.kafka = kafka;
    kafka.createTopic(application + ".in", 2);
    kafka.createTopic(application + ".quiet", 2);
    sandbox.write("models.yaml", MODELS.replace("APP", application));
    openInstance = run("a", "--http-port", "0");
    open = new Web(openInstance);
    // These come first: a fit that is published only for their warnings has no forward error.
    send("{\"store\":17,\"x\":\"<i>\",\"y\":1,\"z\":1,\"n\":1,\"size\":1}");
    send("{\"store\":17}");

    for (int round = 1; round <= 2; round++) {
      for (int i = 0; i < 30; i++) {
        write("17");
        write("17");
        write('"' + ODD + '"');
      }
      awaitModel(open, 0, "rows", 90L * round);
    }

    kafka.abort(new ProducerRecord<>(application + ".in", "{}".getBytes(UTF_8)));
    awaitThat(() -> open.get("/metrics").text().contains("skipped_total{model=\"visits\"} 1"));
    awaitModel(open, 1, "rows", 180);
    awaitModel(open, 1, "rejected", 1);
    awaitThat(
        () ->
            open.get("/api/models/demand/path?target=y&group.store=17")
                    .text()
                    .contains("1 row rejected")
                && open.get(DEMAND + "path" + ODD_FIT).text().contains("1 row rejected"));
    awaitThat(() -> kafka.committed(application, application + ".in") >= 182);
    guardedInstance =
        run("b", "--http-port", "0", "--http-token-file", sandbox.write("token", TOKEN + "\n"));
    stranger = new Web(guardedInstance);
    guarded = stranger.with("Authorization", "Bearer " + TOKEN);
    for (Web web : List.of(open, guarded)) {
      awaitThat(() -> web.get("/ready").status() == 200);
      awaitModel(web, 0, "rows", 180);
      awaitModel(web, 0, "rejected", 1);
      awaitModel(web, 0, "lag", 0);
    }
  }

  @AfterAll
  void stop() {
    sandbox.close();
  }

  @Test
  void bothInstancesAnswerWithWhatTheTopicsHold() {
    for (String route :
        List.of(
            "fits",
            "rejections",
            "path" + ODD_FIT,
            "coefficients" + ODD_FIT,
            "history" + ODD_FIT)) {
      assertThat(guarded.get(DEMAND + route).json()).isEqualTo(open.get(DEMAND + route).json());
    }
    List<PathRecord> published = published(ODD);
    assertThat(open.get(DEMAND + "path" + ODD_FIT).text())
        .isEqualTo(JsonForm.write(published.get(published.size() - 1)));
    assertThat(open.get(DEMAND + "history" + ODD_FIT).json().get("points"))
        .extracting(point -> point.get("rows").asLong())
        .hasSizeGreaterThan(1)
        .isEqualTo(published.stream().map(PathRecord::getRows).toList());
    JsonNode rejected = open.get(DEMAND + "rejections").json().at("/recent/0");
    assertThat(rejected.get("cause").asText()).contains("<i>");
    assertThat(rejected.get("value").asText()).startsWith("{\"store\":17");
    JsonNode page = open.get(DEMAND + "fits?sort=rows&offset=1&limit=2").json();
    assertThat(page.get("total").asInt()).isEqualTo(4);
    assertThat(page.findValuesAsText("rows")).containsExactly("120", "60");
    assertThat(open.get(DEMAND + "fits?q=%3CB+z").json().findValuesAsText("store"))
        .containsExactly(ODD);
  }

  @Test
  void theOpenApiFileDescribesEveryAnswer() {
    ApiDescription api = new ApiDescription(open.get("/openapi.yaml").text());
    Map<String, String> bodies =
        Map.of(
            "predict",
            "{\"store\":17,\"x\":1,\"size\":2}",
            "refit",
            "{\"set\":{\"method\":\"lars\"}}");
    assertThat(api.paths()).hasSize(14);
    for (String path : api.paths()) {
      String last = path.substring(path.lastIndexOf('/') + 1);
      String url =
          path.replace("{name}", "demand")
              + (last.matches("path|coefficients|history") ? ODD_FIT : "");
      if (bodies.containsKey(last)) {
        api.assertDescribes(path, "post", open.post(url, bodies.get(last)).json());
      } else if (!last.matches("metrics|versions|pin|unpin")) {
        // The last three are RepairIT's, since a pin would change what the other tests read.
        api.assertDescribes(path, "get", open.get(url).json());
      }
    }
  }

  @Test
  void predictsWithTheFitOfEachEventsGroup() {
    List<PathRecord> fits = published("17");
    PathRecord fit = fits.get(fits.size() - 1);
    Point point = fit.getPath().get(fit.getSelected());
    Map<String, Double> b = point.getCoefficients();
    assertThat(b).containsKey("size=1.50");
    String event = "{\"store\":17.0,\"x\":3,\"size\":1.50}";
    JsonNode answers =
        guarded.post(DEMAND + "predict", "[" + event + ",{\"store\":18},{\"store\":17}]").json();

    assertThat(answers.at("/0/predictions/0/value").asDouble())
        .isCloseTo(point.getIntercept() + 3 * b.get("x") + b.get("size=1.50"), within(1e-12));
    assertThat(answers.get(0).findValuesAsText("target")).containsExactly("y", "z");
    assertThat(answers.at("/1/error").asText()).contains("no fit for the group '18'");
    assertThat(answers.at("/2/error").asText()).contains("'x'");
    assertThat(open.post(DEMAND + "predict", event).json()).isEqualTo(answers.get(0));
    assertThat(answers.get(0).findValues("unseen_levels")).isEmpty();
    assertThat(
            open.post(DEMAND + "predict", event.replace("1.50", "99"))
                .json()
                .at("/predictions/0/unseen_levels/0")
                .asText())
        .isEqualTo("size=99");
    double link =
        open.post("/api/models/visits/predict?type=link", event)
            .json()
            .findValue("value")
            .asDouble();
    assertThat(open.post("/api/models/visits/predict", event).json().findValue("value").asDouble())
        .isCloseTo(Math.exp(link), within(1e-12));
  }

  @Test
  void aWhatIfIsNotPublishedAndRefitsAreRationed() {
    int before = published("17").size();
    JsonNode tried =
        guarded
            .post(
                DEMAND + "refit",
                "{\"group\":{\"store\":17},\"set\":{\"exclude\":[\"x\"],\"alpha\":0.5}}")
            .json();
    assertThat(tried.get("fits"))
        .extracting(fit -> fit.get("rows").asInt())
        .containsExactly(120, 120);
    assertThat(tried.findValues("x")).isEmpty();
    assertThat(published("17")).hasSize(before);
    guarded.post(DEMAND + "refit", "{\"set\":{\"alfa\":1}}").assertRefused(400, "alpha");

    List<Web.Answer> burst =
        Stream.generate(() -> guarded.post(DEMAND + "refit", "{\"group\":{\"shop\":1}}"))
            .limit(30)
            .toList();
    burst.get(0).assertRefused(400, "not grouped by 'shop'");
    assertThat(burst)
        .anyMatch(answer -> answer.status() == 429 && answer.headers().containsKey("retry-after"));
  }

  @Test
  void everyInstanceTellsWhatBecameOfTheEvents() {
    String unseen = "has the field 'sise'; the nearest is 'size'";
    for (Web web : List.of(open, guarded)) {
      awaitThat(
          () -> {
            JsonNode events = web.get("/api/models").json().at("/models/3/events");
            return Stream.of("accepted", "filtered", "skipped", "rejected")
                .map(outcome -> events.path(outcome).asInt())
                .toList()
                .equals(List.of(120, 60, 1, 1));
          });
      JsonNode events = web.get("/api/models").json().at("/models/3/events");
      assertThat(events.findValuesAsText("example"))
          .containsExactly("'y' is missing", "'x' is '<i>', not a finite number");
      assertThat(events.at("/warnings/0").asText())
          .isEqualTo("no event of the 182 counted " + unseen);
      assertThat(web.get("/metrics").text().lines())
          .contains(
              "gramstream_event_warnings{model=\"misspelt\"} 3.0",
              "gramstream_dropped_events{cause=\"'x' is ..., not a finite number\",model=\"misspelt\",outcome=\"rejected\"} 1.0");
    }
    awaitThat(
        () -> open.get("/api/models/misspelt/coefficients").json().path("warnings").size() == 3);
    assertThat(open.get("/api/models/misspelt/path").json().at("/warnings/0").asText())
        .endsWith(unseen);
    awaitThat(
        () ->
            Stream.of(openInstance, guardedInstance)
                .flatMap(instance -> instance.err().stream())
                .anyMatch(line -> line.contains("model 'misspelt': no event of")));
  }

  @Test
  void theMetricsCountByModel() {
    assertThat(open.get("/metrics").text().lines())
        .contains(
            "gramstream_rows_total{model=\"demand\"} 180.0",
            "gramstream_skipped_total{model=\"demand\"} 1.0",
            "gramstream_rejected_total{model=\"demand\"} 1.0",
            "gramstream_fit_failures_total{model=\"demand\"} 0.0",
            "gramstream_lag_events{model=\"demand\"} 0.0",
            "gramstream_filtered_total{model=\"misspelt\"} 60.0",
            "gramstream_rows_total{model=\"quiet\"} 0.0")
        .anyMatch(line -> line.matches("gramstream_fit_seconds_count\\{model=\"demand\"} [1-9].*"))
        .anyMatch(line -> line.matches("gramstream_forward_error\\{model=\"demand\"} [0-9].*"))
        .anyMatch(line -> line.matches("gramstream_model_age_seconds\\{model=\"demand\"} [0-9].*"))
        .noneMatch(line -> line.contains("store="));
  }

  @Test
  void listsManyGroupsAndForgetsAWithdrawnOne() {
    int groups = 5000;
    CoefficientsRecord fit =
        Records.readCoefficients(
            open.get(DEMAND + "coefficients" + ODD_FIT).text().getBytes(UTF_8));
    fit.setModel("quiet");
    for (int id = 0; id < groups; id++) {
      fit.setGroup(Map.of("id", "g" + id));
      fit.setIntercept(id);
      publish("quiet/g" + id + "/y", Records.toAvro(fit));
    }
    publish("quiet/g7/y", null);
    awaitThat(
        () ->
            open.get("/api/models/quiet/fits").json().get("total").asInt() == groups - 1
                && open.get("/api/models/quiet/coefficients?group.id=g7").status() == 404);

    assertThat(
            open.get("/api/models/quiet/coefficients?group.id=g4321")
                .json()
                .get("intercept")
                .asInt())
        .isEqualTo(4321);
    open.get("/api/models/quiet/path?group.id=g1").assertRefused(404, "no longer");
    open.post("/api/models/quiet/refit", "{}").assertRefused(400, "100 fits");
  }

  @Test
  void wrongRequestsGetASentence() throws IOException {
    String predict = DEMAND + "predict";
    open.get("/api/models/demnd/path").assertRefused(404, "the nearest is 'demand'");
    open.get(DEMAND + "path").assertRefused(400, "choose a target");
    open.get(DEMAND + "path?target=y").assertRefused(400, "group.store");
    open.get(DEMAND + "fits?limit=1001").assertRefused(400, "from 0 to 1000");
    open.get(DEMAND + "fits?sorted=key").assertRefused(400, "'sort'");
    open.get("/io/gramstream/internal/demo/chicago/models.yaml")
        .assertRefused(404, "nothing to GET");
    open.post(predict, "").assertRefused(400, "empty");
    open.post(predict, "{\"x\":").assertRefused(400, "line 1");
    open.post(predict, "[1]").assertRefused(400, "must be an event");
    open.post(predict, "{\"a\":" + "[".repeat(5000)).assertRefused(400, "not JSON");
    open.post(predict, "{\"store\":17,\"x\":\"?\",\"size\":2}").assertRefused(422, "'x'");
    open.post(predict, "[" + "{},".repeat(1000) + "{}]").assertRefused(413, "1000 events");
    open.post(DEMAND + "refit", "null").assertRefused(400, "must be an object");
    open.with("Content-Type", "text/plain")
        .post(predict, "{}")
        .assertRefused(415, "application/json");
    assertThat(
            open.statusOf(
                "POST " + predict + " HTTP/1.1",
                "Host: localhost",
                "Content-Type: application/json",
                "Content-Length: 1048577",
                "Expect: 100-continue"))
        .contains("413");
    assertThat(
            open.statusOf(
                "POST " + predict + " HTTP/1.1",
                "Host: localhost",
                "Content-Type: application/json",
                "Transfer-Encoding: chunked",
                "",
                "100001",
                " ".repeat(0x100001),
                "0"))
        .contains("413");
  }

  @Test
  void otherSitesAreKeptOut() throws IOException {
    assertThat(open.statusOf("GET /api/models HTTP/1.1", "Host: localhost:" + open.port()))
        .contains("200");
    assertThat(open.statusOf("GET /api/models HTTP/1.1", "Host: localhost.site.invalid"))
        .contains("403");
    open.with("Origin", "http://site.invalid")
        .post(DEMAND + "refit", "{}")
        .assertRefused(403, "other sites");
    open.with("Origin", "null").get("/api/models").assertRefused(403, "other sites");
    guarded.with("Sec-Fetch-Site", "same-site").get("/metrics").assertRefused(403, "other sites");
    assertThat(open.with("Origin", "http://127.0.0.1:" + open.port()).get("/api/models").status())
        .isEqualTo(200);
    Web link = open.with("Sec-Fetch-Site", "cross-site").with("Sec-Fetch-Dest", "document");
    link.get("/api/models").assertRefused(403, "other sites");
    Web.Answer page = link.get("/");
    assertThat(page.status()).isEqualTo(200);
    assertThat(page.headers().get("content-security-policy").get(0)).contains("default-src 'none'");
  }

  @Test
  void theTokenGuardsAllButTheProbes() throws IOException {
    String basic =
        "Basic " + Base64.getEncoder().encodeToString(("anyone:" + TOKEN).getBytes(UTF_8));
    for (String path :
        List.of("/", "/metrics", "/openapi.yaml", "/api/models", "/uplot/uPlot.esm.js")) {
      stranger.get(path).assertRefused(401, "token");
      stranger.with("Authorization", "Bearer " + TOKEN + "x").get(path).assertRefused(401, "token");
      stranger.with("Authorization", "Basic ?").get(path).assertRefused(401, "token");
      assertThat(stranger.with("Authorization", basic).get(path).status()).isEqualTo(200);
    }
    stranger.post(DEMAND + "refit", "{}").assertRefused(401, "token");
    assertThat(stranger.get("/health").status()).isEqualTo(200);
    awaitThat(() -> stranger.get("/ready").status() == 200);
    assertThat(Files.readString(sandbox.path("b/logs/service.log.0")) + guardedInstance)
        .doesNotContain(TOKEN);
  }

  @Test
  void aPortThatIsTakenIsNamed() {
    assertThat(run("c", "--http-port", String.valueOf(open.port())).awaitExit(1).err())
        .singleElement()
        .asString()
        .contains("cannot serve HTTP on port " + open.port());
  }

  private Child run(String folder, String... options) {
    Stream<String> command =
        Stream.of(
            "run", "models.yaml", "--bootstrap-server", kafka.address(), "--data-dir", folder);
    return sandbox.start(Stream.concat(command, Stream.of(options)).toArray(String[]::new));
  }

  private void write(String store) {
    double x = random.nextGaussian();
    int size = random.nextInt(2);
    send(
        "{\"store\":%s,\"x\":%s,\"size\":%s,\"y\":%s,\"z\":%s,\"n\":%s}"
            .formatted(
                store,
                x,
                size == 0 ? "1.50" : "2",
                2 * x + 5 * size + random.nextGaussian(),
                random.nextGaussian() - x,
                random.nextInt(5)));
  }

  private void send(String event) {
    var unused = kafka.send(new ProducerRecord<>(application + ".in", event.getBytes(UTF_8)));
  }

  private void publish(String key, byte[] value) {
    var unused =
        kafka.send(new ProducerRecord<>(application + ".coefficients", key.getBytes(UTF_8), value));
  }

  private List<PathRecord> published(String store) {
    return kafka.read(application + ".paths").stream()
        .map(entry -> Records.readPath(entry.value()))
        .filter(fit -> store.equals(fit.getGroup().get("store")) && fit.getTarget().equals("y"))
        .toList();
  }

  private void awaitModel(Web web, int model, String figure, long wanted) {
    awaitThat(
        () ->
            web.get("/api/models").json().get("models").get(model).get(figure).asLong(-1)
                == wanted);
  }

  private void awaitThat(Callable<Boolean> condition) {
    try {
      await().atMost(Child.TIMEOUT).until(condition);
    } catch (ConditionTimeoutException e) {
      throw new AssertionError(open.get("/api/models").text() + "\n" + sandbox, e);
    }
  }
}
