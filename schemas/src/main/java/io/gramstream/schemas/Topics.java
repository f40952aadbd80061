package io.gramstream.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.HexFormat;
import java.util.StringJoiner;

/** The topics of one application, and the keys of its fits. */
public record Topics(String application) {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  /** What the longest application leaves of a topic's 249 characters. */
  private static final int MAX_MODEL_LENGTH = 40;

  /** Compacted: the newest {@link PathRecord} of each model, group and target. */
  public String paths() {
    return application + ".paths";
  }

  /** Compacted: the newest {@link CoefficientsRecord} of each model, group and target. */
  public String coefficients() {
    return application + ".coefficients";
  }

  /** Compacted: the {@link PathRecord} of each fit that is pinned, under the fit's key. */
  public String pinned() {
    return application + ".pinned";
  }

  /** Each {@link FitRequest}. */
  public String commands() {
    return application + ".commands";
  }

  /** The answers to requests, under their ids. */
  public String replies() {
    return application + ".replies";
  }

  /** What backfills have added to the models, kept for ever. Its records are not public. */
  public String history() {
    return application + ".history";
  }

  /** Each rejected event as it came, with the cause in its headers. */
  public String rejected() {
    return application + ".rejected";
  }

  /** Compacted: what became of each model's events. Its records are not public. */
  public String eventCounts() {
    return application + ".event-counts";
  }

  /**
   * The events of a model with {@code label}, each with its label. A name that does not suit a
   * topic is shortened, and followed by its hash.
   */
  public String joined(String model) {
    String prefix = application + ".joined.";
    if (model.matches("[A-Za-z0-9-]{1," + MAX_MODEL_LENGTH + "}")) {
      return prefix + model;
    }
    // Kafka refuses two topics that differ only in dots and underscores.
    String plain = model.replaceAll("[^A-Za-z0-9]", "-");
    String hash = "." + HEX.toHexDigits(model.hashCode());
    return prefix
        + plain.substring(0, Math.min(plain.length(), MAX_MODEL_LENGTH - hash.length()))
        + hash;
  }

  /** The key of a fit: model, group values and target, percent-escaped and joined by slashes. */
  public static String key(String model, Collection<String> groupValues, String target) {
    StringJoiner key = new StringJoiner("/").add(escape(model));
    groupValues.forEach(value -> key.add(escape(value)));
    return key.add(escape(target)).toString();
  }

  /** Escapes all but the unreserved characters of RFC 3986. */
  private static String escape(String part) {
    StringBuilder escaped = new StringBuilder();
    for (byte b : part.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || "-._~".indexOf(b) >= 0)) {
        escaped.append((char) b);
      } else {
        escaped.append('%').append(HEX.toHexDigits(b));
      }
    }
    return escaped.toString();
  }
}
