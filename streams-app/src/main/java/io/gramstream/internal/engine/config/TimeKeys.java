package io.gramstream.internal.engine.config;

import io.gramstream.internal.aggregate.DecayAndWindow;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and checks the keys that say how a model's rows age. */
final class TimeKeys {
  private static final int MAX_BUCKETS = 10_000;
  private static final long MIN_LEEWAY = Duration.ofMinutes(1).toMillis();
  private static final long MAX_LEEWAY = Duration.ofDays(1).toMillis();

  private TimeKeys() {}

  static DecayAndWindow ageing(YamlSection model) {
    long halfLife = model.duration("half_life").map(Duration::toMillis).orElse(0L);
    if (!model.has("window")) {
      return new DecayAndWindow(halfLife, 0, 1);
    }
    String form = "'window' needs a size and a step, as in {size: 30d, step: 1d}";
    if (!(model.toMap().get("window") instanceof Map<?, ?>)) {
      throw model.error("window", form);
    }
    YamlSection window = model.section("window").allowing(List.of("size", "step"));
    if (!window.has("size") || !window.has("step")) {
      throw model.error("window", form);
    }
    long size = window.duration("size").orElseThrow().toMillis();
    long step = window.duration("step").orElseThrow().toMillis();
    if (size % step != 0 || size / step > MAX_BUCKETS) {
      throw window.wrong("size", "from 1 to " + MAX_BUCKETS + " whole steps");
    }
    return new DecayAndWindow(halfLife, step, (int) (size / step));
  }

  /** By default, enough for clocks that differ, and too little to cost a model much of its past. */
  static @Nullable Duration maxFuture(YamlSection model, DecayAndWindow ageing) {
    if (ageing.equals(DecayAndWindow.NONE)) {
      return model.duration("max_future").orElse(null);
    }
    long window = ageing.step() == 0 ? Long.MAX_VALUE : ageing.step() * ageing.buckets();
    long memory = ageing.halfLife() == 0 ? window : Math.min(window, ageing.halfLife());
    long leeway = Math.max(Math.min(MIN_LEEWAY, memory / 2), Math.min(memory / 10, MAX_LEEWAY));
    return model.duration("max_future").orElse(Duration.ofMillis(Math.max(1000, leeway)));
  }
}
