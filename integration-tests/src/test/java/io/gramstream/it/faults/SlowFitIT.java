package io.gramstream.it.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.gramstream.records.Records;
import io.gramstream.schemas.PathRecord;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** A fit that outlasts the transaction timeout is published once, and holds up no other model. */
class SlowFitIT {
  private static final int TIMEOUT_MILLIS = 3000;

  /** Fifty folds of ADMM over a hundred features: its time goes with the length of its path. */
  private static final String SLOW_MODEL =
      """
        - name: slow
          topic: %s
          formula: units ~ price + hash(price, 100)
          folds: %d
          fold: slice
          min_rows: 1000
          fit: {method: admm, alpha: 0.5, lambda_min_ratio: 0.001, nlambda: %d}
      """;

  /** When a fit began, and when it was written. */
  private record Span(long from, long to) {
    long millis() {
      return to - from;
    }
  }

  @AutoClose private final Site site = new Site("slow-fit");

  @Test
  void outlastsTheTransactionTimeout() throws InterruptedException {
    site.sandbox.write("kafka.properties", "transaction.timeout.ms=" + TIMEOUT_MILLIS);
    try (Load load = new Load(site.kafka, 1)) {
      Span slow = runUntilSlow(200);
      assertThat(spans("plain"))
          .as("fits of another model, well inside %s", slow)
          .anyMatch(fit -> fit.from() > slow.from() + 500 && fit.to() < slow.to() - 500);
      Audit.Totals checked = new Audit(site, load.finish()).check();
      System.out.printf("exact after a fit of %d ms: %s%n", slow.millis(), checked);
    }
  }

  /** Leaves an instance running that has made a slow fit. A fast machine gets a longer path. */
  private Span runUntilSlow(int lambdas) {
    site.sandbox.write(
        "models.yaml", Site.MODELS + SLOW_MODEL.formatted(Load.TOPIC, Load.SLICES, lambdas));
    int before = spans("slow").size();
    Instance instance = site.start("instance").awaitReady();
    site.awaitThat("a fit of the slow model", () -> spans("slow").size() > before);
    Span fit = spans("slow").get(before);
    if (fit.millis() > TIMEOUT_MILLIS + 1000) {
      return fit;
    }
    instance.stop();
    return runUntilSlow(3 * lambdas);
  }

  private List<Span> spans(String model) {
    return site.kafka.read(Site.APPLICATION + ".paths").stream()
        .<Span>mapMulti(
            (entry, spans) -> {
              PathRecord fit = Records.readPath(entry.value());
              if (fit.getModel().equals(model)) {
                spans.accept(new Span(fit.getFittedAt(), entry.timestamp()));
              }
            })
        .toList();
  }
}
