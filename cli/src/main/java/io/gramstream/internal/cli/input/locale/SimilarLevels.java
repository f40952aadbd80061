package io.gramstream.internal.cli.input.locale;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.internal.cli.input.source.FieldNames;
import io.gramstream.internal.features.expression.Event;
import io.gramstream.internal.features.expression.FactorLevels;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Warns of a column's levels that differ only in case, width, spacing or a last full stop. They
 * stay distinct, as they do in the service: {@code mA} is not {@code MA}.
 */
public final class SimilarLevels {
  private static final int MAX_LEVELS = 1000;

  private final String name;
  private final ValueNormalizer file;
  private final Set<String> seen = new HashSet<>();
  private final Map<String, String> firstOfForm = new HashMap<>();

  public SimilarLevels(String name, ValueNormalizer file) {
    this.name = name;
    this.file = file;
  }

  public void accept(String text) {
    if (seen.size() == MAX_LEVELS || Event.isMissing(text) || !seen.add(text)) {
      return;
    }
    String level = FactorLevels.canonical(text);
    String form = FieldNames.matchKey(Normalizer.normalize(level, Normalizer.Form.NFKC));
    String first = firstOfForm.putIfAbsent(form.replaceFirst("\\.$", ""), level);
    if (first != null && !first.equals(level)) {
      String message = "%s has %s and %s, which count as two values";
      file.warn(
          "levels of " + name, () -> message.formatted(quote(name), quote(first), quote(level)));
    }
  }
}
