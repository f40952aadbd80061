package io.gramstream.internal.engine.fit;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.gramstream.schemas.FitRequest;
import io.gramstream.streams.errors.ModelException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A request about a model's published versions. It is a {@link FitRequest} with one extension:
 * "versions", or "pin" with {@code true}, {@code false} or a version.
 *
 * @param version the one to pin; null for the current one
 */
public record VersionRequest(Action action, @Nullable Long version) {
  private static final String PIN = "pin";
  private static final String VERSIONS = "versions";

  public enum Action {
    LIST,
    PIN,
    UNPIN
  }

  public static boolean isOne(FitRequest request) {
    Map<String, String> options = request.getExtensions();
    return options != null && (options.containsKey(PIN) || options.containsKey(VERSIONS));
  }

  /**
   * Reads a request that {@linkplain #isOne is one}.
   *
   * @throws ModelException if it is wrong
   */
  public static VersionRequest of(FitRequest request) {
    if (request.getExtensions().size() > 1 || !request.getSet().isEmpty()) {
      throw new ModelException(
          "a request with 'pin' or 'versions' can have no 'set', and no other extension");
    }
    String pin = request.getExtensions().get(PIN);
    if (pin == null) {
      return new VersionRequest(Action.LIST, null);
    }
    if (pin.equals("true") || pin.equals("false")) {
      return new VersionRequest(pin.equals("true") ? Action.PIN : Action.UNPIN, null);
    }
    if (!pin.matches("[1-9][0-9]{0,17}")) {
      throw new ModelException("a version to pin is a whole number from 1, not " + quote(pin));
    }
    return new VersionRequest(Action.PIN, Long.valueOf(pin));
  }

  /** The request for the groups of a model that have these values. */
  public FitRequest toRequest(String model, Map<String, String> group) {
    Map<String, String> option =
        switch (action) {
          case LIST -> Map.of(VERSIONS, "true");
          case PIN -> Map.of(PIN, version == null ? "true" : version.toString());
          case UNPIN -> Map.of(PIN, "false");
        };
    return new FitRequest(model, group, Map.of(), null, 1, false, option);
  }
}
