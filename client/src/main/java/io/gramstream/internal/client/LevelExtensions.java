package io.gramstream.internal.client;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.gramstream.internal.features.predict.KnownLevels;
import io.gramstream.schemas.CoefficientsRecord;
import io.gramstream.schemas.PathRecord;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The extensions by which a predictor tells an unseen level from one that has no coefficient. Each
 * is a JSON array of names.
 */
public final class LevelExtensions {
  /** The factors' features that a record's coefficients leave out; JSON's null if too many. */
  public static final String ZERO_FEATURES = "zero_features";

  /** The reference levels that no row has; absent if there is none. */
  public static final String ABSENT_REFERENCES = "absent_references";

  /** The value of {@link #ZERO_FEATURES} where they are not listed. */
  public static final String UNLISTED = "null";

  /** Bounds what each published record gains, and fits a spreadsheet's cell. */
  private static final int MAX_CHARS = 32_000;

  private LevelExtensions() {}

  /**
   * The value of {@link #ZERO_FEATURES} for a form of a path that names only these features; null
   * if the model has no factor.
   */
  public static @Nullable String zeroFeatures(PathRecord path, Set<String> named) {
    if (path.getFormula() == null || !path.getFormula().contains("factor(")) {
      return null;
    }
    String json =
        write(
            path.getFeatures().stream()
                .filter(name -> name.contains("=") && !named.contains(name))
                .toList());
    return json.length() > MAX_CHARS ? UNLISTED : json;
  }

  /** A path's {@code features} are all of them, unless it was read from a form that has fewer. */
  public static KnownLevels of(PathRecord path) {
    Map<String, String> extensions = Objects.requireNonNullElse(path.getExtensions(), Map.of());
    return of(path.getFeatures(), read(extensions.getOrDefault(ZERO_FEATURES, "[]")), extensions);
  }

  public static KnownLevels of(CoefficientsRecord point) {
    Map<String, String> extensions = Objects.requireNonNullElse(point.getExtensions(), Map.of());
    return of(List.of(), read(extensions.getOrDefault(ZERO_FEATURES, UNLISTED)), extensions);
  }

  private static KnownLevels of(
      List<String> features, @Nullable List<String> more, Map<String, String> extensions) {
    List<String> absent = read(extensions.getOrDefault(ABSENT_REFERENCES, UNLISTED));
    return new KnownLevels(
        more == null ? features : Stream.concat(features.stream(), more.stream()).toList(),
        absent == null ? List.of() : absent,
        more != null);
  }

  public static String write(List<String> names) {
    StringWriter json = new StringWriter();
    try (JsonGenerator out = JsonCollections.JSON.createGenerator(json)) {
      out.writeArray(names.toArray(String[]::new), 0, names.size());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return json.toString();
  }

  /** Null for anything but an array of names: no extension may keep a fit from predicting. */
  private static @Nullable List<String> read(String json) {
    try (JsonParser in = JsonCollections.JSON.createParser(json)) {
      if (in.nextToken() != JsonToken.START_ARRAY) {
        return null;
      }
      List<String> names = new ArrayList<>();
      while (in.nextToken() == JsonToken.VALUE_STRING) {
        names.add(in.getText());
      }
      return in.hasToken(JsonToken.END_ARRAY) ? names : null;
    } catch (IOException notJson) {
      return null;
    }
  }
}
