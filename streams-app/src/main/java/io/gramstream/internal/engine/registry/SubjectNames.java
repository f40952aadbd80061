package io.gramstream.internal.engine.registry;

import io.gramstream.internal.engine.config.RegistryConfig;

/**
 * Names subjects within schema contexts. A qualified subject is {@code :.context:name}; its
 * qualifier is {@code :.context:}, and that of the default context is empty.
 */
final class SubjectNames {
  private final boolean searches;
  private final boolean defaultOnly;
  private final String qualifier;

  SubjectNames(RegistryConfig access) {
    String context = access.context();
    searches = context == null && !access.hasContextInUrl();
    defaultOnly = ".".equals(context);
    qualifier = context == null ? "" : qualifierFor(context);
  }

  /** Whether no context is named, so that the registry looks for a subject in each. */
  boolean searchesContexts() {
    return searches;
  }

  /** That of the named context. It is empty if the URL names it, since the registry adds it. */
  String qualifier() {
    return qualifier;
  }

  String ofTopic(String topic) {
    return qualifier + topic + "-value";
  }

  /** Whether the registry's search has left the default context, though that one is named. */
  boolean isForeign(String subject) {
    return defaultOnly && subject.startsWith(":.");
  }

  static String qualifierFor(String context) {
    return context.equals(".") ? "" : ":" + context + ":";
  }

  static String qualifierOf(String subject) {
    return subject.startsWith(":.") ? subject.substring(0, subject.indexOf(':', 1) + 1) : "";
  }

  /** A reference that names no context is in that of the schema that makes it. */
  static String resolve(String reference, String qualifier) {
    return reference.startsWith(":.") ? reference : qualifier + reference;
  }
}
