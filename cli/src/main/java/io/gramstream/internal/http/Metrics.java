package io.gramstream.internal.http;

import io.gramstream.internal.board.Board;
import io.gramstream.internal.model.Model;
import io.gramstream.internal.model.ModelFile;
import io.gramstream.internal.stage.Meter;
import io.gramstream.internal.stage.Problems;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/** The Prometheus metrics. None has a label for the group: groups are too many. */
final class Metrics {
  static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private record ModelMeter(
      Counter rows, Counter skips, Counter rejections, Counter failures, Timer fits)
      implements Meter {
    @Override
    public void row() {
      rows.increment();
    }

    @Override
    public void skipped() {
      skips.increment();
    }

    @Override
    public void rejected() {
      rejections.increment();
    }

    @Override
    public void fitted(long nanos) {
      fits.record(Duration.ofNanos(nanos));
    }

    @Override
    public void fitFailed() {
      failures.increment();
    }
  }

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final Map<String, Meter> meters = new HashMap<>();

  Metrics(ModelFile file, Instance instance) {
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    gauge("ready", Tags.empty(), "1 while /ready holds", () -> instance.isReady() ? 1 : 0);
    for (Problems.Kind kind : Problems.Kind.values()) {
      gauge(
          "problems",
          Tags.of("kind", kind.toString()),
          "What keeps rows out of this instance's fits",
          () -> instance.count(kind));
    }
    file.models().forEach(model -> add(model, instance.board()));
  }

  Meter of(String model) {
    return meters.getOrDefault(model, Meter.NONE);
  }

  String scrape() {
    return registry.scrape();
  }

  private void add(Model model, Board board) {
    Tags tags = Tags.of("model", model.name());
    meters.put(
        model.name(),
        new ModelMeter(
            counter("rows", tags, "Events that this instance has counted"),
            counter("skipped", tags, "Events that this instance has skipped"),
            counter("rejected", tags, "Events that this instance has rejected"),
            counter("fit.failures", tags, "Fits that have failed on this instance"),
            Timer.builder("gramstream.fit")
                .description("Time to solve and encode a published fit")
                .tags(tags)
                .register(registry)));
    gauge(
        "lag.events",
        tags,
        "Offsets of the model's topic that are yet to be read",
        () -> Objects.<Number>requireNonNullElse(board.lags().of(model), Double.NaN));
    gauge(
        "model.age.seconds",
        tags,
        "Time since the model's newest fit",
        () -> {
          Long newest = board.hasFits() ? board.catalogue().totals(model).fittedAt() : null;
          return newest == null
              ? Double.NaN
              : Math.max(0, System.currentTimeMillis() - newest) / 1e3;
        });
    gauge(
        "forward.error",
        tags,
        "Mean deviance of the previous fits on the rows since",
        () -> board.hasFits() ? board.catalogue().totals(model).forwardError() : Double.NaN);
  }

  private Counter counter(String name, Tags tags, String help) {
    return Counter.builder("gramstream." + name).description(help).tags(tags).register(registry);
  }

  private void gauge(String name, Tags tags, String help, Supplier<Number> value) {
    Gauge.builder("gramstream." + name, value).description(help).tags(tags).register(registry);
  }
}
