package io.gramstream.it.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import org.awaitility.core.ConditionTimeoutException;

/** An application of its own on a broker: a topic of {@link Sales}, and models of them. */
public final class Shop implements AutoCloseable {
  public final String application = "shop-" + UUID.randomUUID();
  public final String topic = application + ".sales";
  public final Sandbox sandbox = new Sandbox();
  public final Sales sales;

  private final Kafka kafka;
  private final Map<String, String> formulas = new LinkedHashMap<>();
  private String output = "avro";

  /** Starts with the one model {@code demand}. */
  public Shop(Kafka kafka) {
    this.kafka = kafka;
    this.sales = new Sales(kafka, topic);
    addModel("demand", Sales.FORMULA);
  }

  /** Changes the model file, for the next instance that starts. */
  public void addModel(String name, String formula) {
    formulas.put(name, formula);
  }

  /** Changes the model file, for the next instance that starts. */
  public void setOutput(String format) {
    output = format;
  }

  /** Writes the model file, and gives its name in the sandbox. */
  public String modelFile() {
    StringBuilder yaml = new StringBuilder();
    yaml.append("application: %s\noutput: %s\nmodels:\n".formatted(application, output));
    formulas.forEach(
        (name, formula) ->
            yaml.append(
                "  - {name: %s, topic: %s, formula: '%s', trigger: {every: 200ms}}\n"
                    .formatted(name, topic, formula)));
    return sandbox.write("models.yaml", yaml.toString());
  }

  /** Starts an instance of the service on a data folder, and waits until it consumes. */
  public Child run(String dataDir) {
    return sandbox
        .start("run", modelFile(), "--bootstrap-server", kafka.address(), "--data-dir", dataDir)
        .awaitReady();
  }

  /** Every fit of the model that has been published, oldest first. */
  public List<PathRecord> published(String model) {
    return kafka.read(application + ".paths").stream()
        .map(entry -> Records.readPath(entry.value()))
        .filter(fit -> fit.getModel().equals(model))
        .toList();
  }

  /** Waits until the model's newest fit is as wanted. */
  public PathRecord awaitFit(String model, Predicate<PathRecord> wanted) {
    try {
      List<PathRecord> fits =
          await()
              .atMost(Child.TIMEOUT)
              .until(
                  () -> published(model),
                  all -> !all.isEmpty() && wanted.test(all.get(all.size() - 1)));
      return fits.get(fits.size() - 1);
    } catch (ConditionTimeoutException e) {
      List<String> seen =
          published(model).stream().map(f -> f.getRows() + " in " + f.getCoverage()).toList();
      throw new AssertionError("no such fit of " + model + " among " + seen + "\n" + sandbox);
    }
  }

  /**
   * The model comes to cover every sale so far, each once, with the path that {@code fit} gives.
   */
  public void assertReachesBatchFit(String model) {
    var coverage = sales.coverage();
    PathRecord live =
        awaitFit(
            model, fit -> fit.getCoverage().equals(coverage) || fit.getRows() >= sales.count());
    assertThat(live.getRows()).isEqualTo(sales.count());
    assertThat(live.getCoverage()).isEqualTo(coverage);
    Paths.assertSame(live, batchFit(model));
  }

  private PathRecord batchFit(String model) {
    String rows = sandbox.write("sales.csv", sales.csv());
    Child fit = sandbox.start("fit", rows, "--formula", formulas.get(model), "--json").awaitExit(0);
    return Records.readPath(fit.out().get(0).getBytes(UTF_8));
  }

  @Override
  public void close() {
    sandbox.close();
  }
}
