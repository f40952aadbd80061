package io.gramstream.internal.cli.server;

import io.gramstream.internal.cli.server.view.ApplicationView;
import io.gramstream.internal.engine.catalog.Catalog;
import io.gramstream.internal.engine.catalog.Generation;
import io.gramstream.internal.streams.stage.HealthProblems;
import io.gramstream.internal.streams.stage.ModelMetrics;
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
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The Prometheus metrics. None has a label for the group, whose cardinality is too high. */
final class PrometheusMetrics {
  static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private record MicrometerModelMetrics(
      Counter rows,
      Counter filters,
      Counter skips,
      Counter rejections,
      Counter failures,
      Timer fits)
      implements ModelMetrics {
    @Override
    public void row() {
      rows.increment();
    }

    @Override
    public void filtered() {
      filters.increment();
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
  private final ApplicationView view;
  private final Map<String, ModelMetrics> counters = new ConcurrentHashMap<>();
  private final Map<String, ModelGauges> gauges = new HashMap<>();

  PrometheusMetrics(InstanceHealth health) {
    view = health.view();
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    gauge("ready", Tags.empty(), "1 while /ready holds", () -> health.isReady() ? 1 : 0);
    for (HealthProblems.ProblemKind kind : HealthProblems.ProblemKind.values()) {
      gauge(
          "problems",
          Tags.of("kind", kind.toString()),
          "What keeps rows out of this instance's fits",
          () -> health.count(kind));
    }
  }

  ModelMetrics of(String model) {
    return counters.computeIfAbsent(model, this::counters);
  }

  synchronized String scrape() {
    Set<String> gone = new HashSet<>(gauges.keySet());
    Catalog catalog = view.catalog().current();
    for (Generation each : catalog.serving()) {
      String name = each.model().name();
      gone.remove(name);
      of(name);
      gauges
          .computeIfAbsent(name, unused -> new ModelGauges(registry, name))
          .update(each, catalog, view);
    }
    for (String name : gone) {
      gauges.remove(name);
      counters.remove(name);
      registry.getMeters().stream()
          .filter(meter -> name.equals(meter.getId().getTag("model")))
          .forEach(registry::remove);
    }
    return registry.scrape();
  }

  private ModelMetrics counters(String model) {
    Tags tags = Tags.of("model", model);
    return new MicrometerModelMetrics(
        counter("rows", tags, "Events that this instance has counted"),
        counter("filtered", tags, "Events that this instance has filtered"),
        counter("skipped", tags, "Events that this instance has skipped"),
        counter("rejected", tags, "Events that this instance has rejected"),
        counter("fit.failures", tags, "Fits that have failed on this instance"),
        Timer.builder("gramstream.fit")
            .description("Time to solve and encode a published fit")
            .tags(tags)
            .register(registry));
  }

  private Counter counter(String name, Tags tags, String help) {
    return Counter.builder("gramstream." + name).description(help).tags(tags).register(registry);
  }

  private void gauge(String name, Tags tags, String help, Supplier<Number> value) {
    Gauge.builder("gramstream." + name, value).description(help).tags(tags).register(registry);
  }
}
