package io.gramstream.internal.features.encoding;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.family.Family;
import io.gramstream.internal.features.expression.Expression;
import io.gramstream.internal.features.expression.FieldReader;
import io.gramstream.internal.features.expression.KeyedValues;
import io.gramstream.internal.features.expression.Numbers;
import io.gramstream.internal.features.formula.FeatureKey;
import io.gramstream.internal.features.formula.Formula;
import io.gramstream.internal.features.formula.RowAttributes;
import io.gramstream.internal.features.formula.RowSpec;
import io.gramstream.internal.features.formula.SurvivalTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Writes a row's {@link RowAttributes}: its class, or its survival times and stratum. */
final class AttributeEncoder {
  private final FieldReader reader;
  private final List<Consumer<KeyedValues<FeatureKey>>> writers = new ArrayList<>();

  AttributeEncoder(RowSpec rowSpec, FieldReader reader) {
    this.reader = reader;
    Formula formula = rowSpec.formula();
    if (rowSpec.family() == Family.MULTINOMIAL) {
      writers.add(classOf(formula.targets().get(0), Set.copyOf(formula.classes())));
    }
    formula.survivalTime().ifPresent(target -> writers.add(timesOf(target)));
    if (!formula.strata().isEmpty()) {
      writers.add(stratumOf(formula.strata()));
    }
  }

  void encode(KeyedValues<FeatureKey> sparse) {
    for (int i = 0; i < writers.size(); i++) {
      writers.get(i).accept(sparse);
    }
  }

  private Consumer<KeyedValues<FeatureKey>> classOf(Expression target, Set<String> stated) {
    Supplier<@Nullable String> levels = reader.levels(target);
    return sparse -> {
      String level = levels.get();
      if (level == null) {
        return;
      }
      if (!stated.isEmpty() && !stated.contains(level)) {
        reader.reject(
            "%s is %s, not one of the formula's classes"
                .formatted(quote(target.label()), quote(level)));
      }
      sparse.add(RowAttributes.ofClass(level), 1);
    };
  }

  private Consumer<KeyedValues<FeatureKey>> timesOf(SurvivalTime target) {
    DoubleSupplier stops = timeOf(target.stop());
    Expression from = target.start();
    if (from == null) {
      return sparse -> sparse.add(RowAttributes.STOP, stops.getAsDouble());
    }
    DoubleSupplier starts = timeOf(from);
    return sparse -> {
      double start = starts.getAsDouble();
      double stop = stops.getAsDouble();
      if (stop <= start) {
        reader.reject(
            "%s is %s, not after %s, which is %s"
                .formatted(
                    quote(target.stop().label()),
                    Numbers.format(stop),
                    quote(from.label()),
                    Numbers.format(start)));
      }
      sparse.add(RowAttributes.STOP, stop);
      sparse.add(RowAttributes.START, start);
    };
  }

  private DoubleSupplier timeOf(Expression time) {
    DoubleSupplier number = time.bind(reader);
    // Adding 0 turns -0 into 0, with which it must tie.
    return () -> number.getAsDouble() + 0.0;
  }

  private Consumer<KeyedValues<FeatureKey>> stratumOf(List<Expression> strata) {
    List<Supplier<@Nullable String>> factors = strata.stream().map(reader::levels).toList();
    return sparse -> {
      List<String> levels = new ArrayList<>(factors.size());
      for (Supplier<@Nullable String> factor : factors) {
        String level = factor.get();
        levels.add(level == null ? "" : level);
      }
      sparse.add(RowAttributes.ofStratum(List.copyOf(levels)), 1);
    };
  }
}
