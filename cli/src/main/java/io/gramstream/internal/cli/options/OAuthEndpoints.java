package io.gramstream.internal.cli.options;

import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.SaslConfigs;

/**
 * Adds a command's OAuth endpoints to Kafka's allow-list, a system property. The list protects
 * servers that take client properties from others; a command's come from whoever starts its JVM.
 */
final class OAuthEndpoints {
  private static final String ALLOWED_URLS = "org.apache.kafka.sasl.oauthbearer.allowed.urls";

  private OAuthEndpoints() {}

  /** Allows the endpoints that the properties name, unless the JVM was given its own list. */
  static void allow(Map<String, String> properties) {
    String urls =
        properties.entrySet().stream()
            .filter(property -> isEndpoint(property.getKey()))
            .map(property -> property.getValue().strip())
            .collect(Collectors.joining(","));
    if (!urls.isEmpty()) {
      System.getProperties().putIfAbsent(ALLOWED_URLS, urls);
    }
  }

  private static boolean isEndpoint(String key) {
    return key.endsWith(SaslConfigs.SASL_OAUTHBEARER_TOKEN_ENDPOINT_URL)
        || key.endsWith(SaslConfigs.SASL_OAUTHBEARER_JWKS_ENDPOINT_URL);
  }
}
